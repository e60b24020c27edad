// The schedule over time, with a cursor and a zoom for the mouse, the finger and the keyboard.

import { Axis } from "./axis.js";
import { button, element } from "./dom.js";
import { decimals, percent, rounded } from "./format.js";
import { draw, keepDrawn } from "./plotting.js";
import { MARGIN, scheduleFigure } from "./schedule_traces.js";
import { caps, countUpTo, largest, sharesLeft, smallest } from "./steps.js";
import { numbered, stepText, zoneText } from "./timeline.js";

const KEYS = "Arrow keys move from step to step, + and − zoom, 0 shows it all.";
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Timelines that fit one axis: another date's plan moves to this one's, other kinds go by step. */
function aligned(lines) {
  const [own] = lines;
  if (lines.some((line) => line.kind !== own.kind)) {
    return lines.map((line) => numbered(line.starts.length));
  }
  return lines.map((line) => {
    if (own.kind === "steps" || line.days.some((day) => own.days.includes(day))) return line;
    const moved = (time) => time + own.days[0] - line.days[0];
    return { starts: line.starts.map(moved), ends: line.ends.map(moved) };
  });
}

function plotted(request, schedules) {
  const lines = aligned(schedules.map((each) => each.line));
  const axis = new Axis(lines);
  const series = schedules.map((each, index) => ({
    ...each,
    lefts: lines[index].starts.map((time) => axis.x(time)),
    rights: lines[index].ends.map((time) => axis.x(time)),
    left: sharesLeft(each.schedule),
  }));
  const limits = caps(request);
  // Caps far above the trades would only show as scraps at the plot's upper edge.
  series[0].isCapped = limits.some((cap, step) => cap > 0 && series[0].schedule[step] > 0.8 * cap);
  const isFlat = smallest(request.prices) === largest(request.prices);
  return { axis, series, caps: limits, prices: isFlat ? null : request.prices };
}

function legend({ series, caps }) {
  const entry = (name, look) => element("li", element(`span.key.${look}`), name);
  return element(
    "ul.legend",
    series.map((each) => entry(each.name, each.colour)),
    series[0].isCapped && entry("Room under the cap", "cap"),
    caps.includes(0) && entry("No trading", "blackout"),
  );
}

function stepReading({ volumes, prices }, { line, schedule, left }, step) {
  const share = volumes?.[step] && `${percent(schedule[step] / volumes[step])} of volume`;
  const trade = `${decimals(schedule[step])} shares at ${rounded(prices[step], 6)}`;
  const parts = [stepText(line, step), trade, share, `${decimals(left[step + 1])} left`];
  return parts.filter(Boolean).join(" · ");
}

/** `schedules` are {name, colour, dash, schedule, line}, the plan first. */
export function schedulePlot(request, schedules, timezone) {
  const data = plotted(request, schedules);
  const {
    axis,
    series: [plan],
  } = data;
  const plot = element("div.plot.schedule");
  const cursor = element("div.cursor", { hidden: true });
  const reading = element("p.reading", { role: "status" }, "Point at a step, or drag to zoom.");
  const frame = element(
    "div.frame",
    { tabIndex: 0, role: "application", ariaLabel: `The schedule. ${KEYS}` },
    plot,
    cursor,
  );
  const narrowest = Math.min(axis.length, (4 * axis.length) / plan.lefts.length);
  let range = [0, axis.length];
  let step = null;

  const pixels = () => plot.clientWidth - MARGIN.l - MARGIN.r;
  const middleOf = (step) => (plan.lefts[step] + plan.rights[step]) / 2;

  function placeCursor() {
    const along = step === null ? -1 : (middleOf(step) - range[0]) / (range[1] - range[0]);
    cursor.hidden = along < 0 || along > 1;
    cursor.style.left = `${MARGIN.l + along * pixels()}px`;
  }

  function redraw() {
    const isNew = !plot.on;
    draw(plot, ...scheduleFigure(data, range, pixels()));
    placeCursor();
    if (!isNew) return;
    plot.on("plotly_relayout", ({ "xaxis.range[0]": left, "xaxis.range[1]": right }) => {
      if (right > left) view((left + right) / 2, right - left);
    });
  }

  function view(middle, wanted) {
    const width = clamp(wanted, narrowest, axis.length);
    const left = clamp(middle - width / 2, 0, axis.length - width);
    range = [left, left + width];
    redraw();
  }

  function zoom(factor) {
    const middle = cursor.hidden ? (range[0] + range[1]) / 2 : middleOf(step);
    view(middle, (range[1] - range[0]) * factor);
  }

  function point(wanted) {
    step = clamp(wanted, 0, plan.lefts.length - 1);
    reading.textContent = stepReading(request, plan, step);
    placeCursor();
  }

  function walk(wanted) {
    point(wanted);
    if (cursor.hidden) view(middleOf(step), range[1] - range[0]);
  }

  const keys = {
    ArrowLeft: () => walk((step ?? 1) - 1),
    ArrowRight: () => walk((step ?? -1) + 1),
    Home: () => walk(0),
    End: () => walk(Infinity),
    "+": () => zoom(0.5),
    "=": () => zoom(0.5),
    "-": () => zoom(2),
    0: () => zoom(Infinity),
  };
  frame.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
  frame.onpointermove = frame.onpointerdown = ({ clientX }) => {
    const along = clamp((clientX - plot.getBoundingClientRect().left - MARGIN.l) / pixels(), 0, 1);
    point(countUpTo(plan.lefts, range[0] + along * (range[1] - range[0])) - 1);
  };
  frame.ondblclick = keys[0];
  queueMicrotask(() => keepDrawn(plot, redraw));

  const zone = zoneText(axis.line, timezone);
  const zooms = element(
    "div.zooms",
    button("+", keys["+"], { ariaLabel: "Zoom in" }),
    button("−", keys["-"], { ariaLabel: "Zoom out" }),
    button("All", keys[0], { title: KEYS }),
  );
  return element(
    "section.schedule",
    element("div.bar", element("h3", "Schedule"), legend(data), zooms),
    frame,
    element("div.bar", reading, element("p.zone", zone && `Times in ${zone}`)),
  );
}
