// A plot over the steps, with a cursor and a zoom for the mouse, the finger and the keyboard.

import { Axis } from "./axis.js";
import { button, element } from "./dom.js";
import { draw, keepDrawn } from "./plotting.js";
import { countUpTo } from "./steps.js";
import { MARGIN, timeFigure } from "./time_traces.js";
import { stepText } from "./timeline.js";

const KEYS = "Arrow keys move from step to step, + and − zoom, 0 shows it all.";
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Timelines that fit one axis: another date's plan moves to this one's, other kinds go by step. */
function aligned(lines) {
  const [own] = lines;
  if (lines.some((line) => line.kind !== own.kind)) {
    const counted = ({ starts }, from) => starts.map((_, step) => from + step);
    return lines.map((each) => ({
      kind: "steps",
      starts: counted(each, 0),
      ends: counted(each, 1),
    }));
  }
  return lines.map((line) => {
    if (own.kind === "steps" || line.days.some((day) => own.days.includes(day))) return line;
    const moved = (time) => time + own.days[0] - line.days[0];
    return { starts: line.starts.map(moved), ends: line.ends.map(moved) };
  });
}

/**
 * `series` are {name, colour, dash, line, left}, the plan first. `left` has a value before each step
 * and after the last. `panels` is what `timeFigure` draws of them, and `read` puts a step in words.
 */
export function timePlot({ title, series: unplaced, keys: moreKeys = [], panels, closed, read }) {
  const lines = aligned(unplaced.map((each) => each.line));
  const axis = new Axis(lines);
  const series = unplaced.map((each, index) => ({
    ...each,
    lefts: lines[index].starts.map((time) => axis.x(time)),
    rights: lines[index].ends.map((time) => axis.x(time)),
  }));
  const [plan] = series;
  const plot = element("div.plot.over-time");
  plot.style.setProperty("--panels", panels.length);
  const cursor = element("div.cursor", { hidden: true });
  const reading = element("p.reading", { role: "status" }, "Point at a step, or drag to zoom.");
  const frame = element(
    "div.frame",
    { tabIndex: 0, role: "application", ariaLabel: `${title}. ${KEYS}` },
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
    draw(plot, ...timeFigure({ axis, series, panels, closed }, range, pixels()));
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
    reading.textContent = [stepText(plan.line, step), ...read(step)].filter(Boolean).join(" · ");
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

  const key = ({ name, colour }) => element("li", element(`span.key.${colour}`), name);
  const legend = element("ul.legend", [...series, ...moreKeys].map(key));
  const { zone } = axis.line;
  const zooms = element(
    "div.zooms",
    button("+", keys["+"], { ariaLabel: "Zoom in" }),
    button("−", keys["-"], { ariaLabel: "Zoom out" }),
    button("All", keys[0], { title: KEYS }),
  );
  return element(
    "section",
    element("div.bar", element("h3", title), legend, zooms),
    frame,
    element("div.bar", reading, element("p.zone", zone && `Times in ${zone}`)),
  );
}
