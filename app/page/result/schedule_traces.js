// What the schedule's plot draws for the part of the day in view: trades, shares left and prices.

import { colour, plain, valueAxis } from "./plotting.js";
import { countUpTo, largest, runs, smallest } from "./steps.js";

export const MARGIN = { l: 58, r: 22, t: 6, b: 40 };
const MOST_BARS = 400; // more would be thinner than a pixel, and slow
const MOST_NIGHTS = 30;

/** The steps in view, as at most MOST_BARS groups [from, to) of neighbours. */
function groupsInView({ lefts, rights }, [left, right]) {
  const [first, end] = [countUpTo(rights, left), countUpTo(lefts, right)];
  const size = Math.ceil((end - first) / MOST_BARS);
  const groups = [];
  for (let from = first; from < end; from += size) groups.push([from, Math.min(from + size, end)]);
  return groups;
}

/** A value for each group, held from its left edge to its right. */
function stairs({ lefts, rights }, groups, values) {
  const x = [...groups.map(([from]) => lefts[from]), rights[groups.at(-1)?.[1] - 1]];
  return { x, y: [...values, values.at(-1)], mode: "lines" };
}

function tradeTraces(series, groups, caps, top) {
  const { lefts, rights, schedule } = series;
  const tallest = (values) => groups.map(([from, to]) => largest(values.slice(from, to)));
  const widths = groups.map(([from, to]) => rights[to - 1] - lefts[from]);
  const limits = tallest(caps);
  const allowed = {
    name: "Cap",
    ...stairs(
      series,
      groups,
      limits.map((cap) => Math.min(cap, 2 * top)),
    ),
    line: { shape: "hv", width: 0 },
    fill: "tozeroy",
    fillcolor: colour("cap"),
    zorder: -1,
  };
  const trades = {
    name: "Trades",
    type: "bar",
    x: groups.map(([from], group) => lefts[from] + widths[group] / 2),
    y: tallest(schedule).map((shares) => shares || null), // an outline would show even at 0
    width: widths.map((width) => width * (groups.length > 130 ? 1 : 0.82)),
    marker: {
      color: colour("plan"),
      line: { width: groups.length > 130 ? 0.5 : 0, color: colour("plan") },
    },
  };
  return series.isCapped ? [allowed, trades] : [trades];
}

function leftTrace(series, range, index) {
  const groups = groupsInView(series, range);
  return {
    name: plain(series.name),
    x: stairs(series, groups, []).x,
    y: [...groups.map(([from]) => series.left[from]), series.left[groups.at(-1)?.[1]]],
    yaxis: "y2",
    mode: "lines",
    line: { color: colour(series.colour), width: index ? 1.6 : 2.6, dash: series.dash },
  };
}

function priceTrace(series, groups, prices) {
  const parts = groups.map(([from, to]) => prices.slice(from, to));
  const middle = ([from, to]) => (series.lefts[from] + series.rights[to - 1]) / 2;
  return {
    name: "Price",
    x: groups.flatMap((group) => [middle(group), middle(group)]),
    y: parts.flatMap((part) => [smallest(part), largest(part)]),
    yaxis: "y3",
    mode: "lines",
    line: { color: colour("ink"), width: 1.3 },
  };
}

function shapes({ lefts, rights }, groups, caps, nights) {
  const whole = { yref: "paper", y0: 0, y1: 1, layer: "below" };
  const closed = runs(groups.map(([from, to]) => largest(caps.slice(from, to)) === 0));
  const blackouts = closed.map(([first, last]) => ({
    ...whole,
    type: "rect",
    x0: lefts[groups[first][0]],
    x1: rights[groups[last][1] - 1],
    fillcolor: colour("blackout"),
    line: { width: 0 },
  }));
  const line = { color: colour("edge"), width: 1, dash: "dot" };
  const days = nights.map((x) => ({ ...whole, type: "line", x0: x, x1: x, line }));
  return [...blackouts, ...(days.length > MOST_NIGHTS ? [] : days)];
}

/** Plotly's traces and layout. `series` has the plan first, then what it is compared with. */
export function scheduleFigure({ axis, series, caps, prices }, range, pixels) {
  const [plan] = series;
  const groups = groupsInView(plan, range);
  const top = 1.18 * Math.max(1, largest(plan.schedule.slice(groups[0]?.[0], groups.at(-1)?.[1])));
  const traces = [
    ...tradeTraces(plan, groups, caps, top),
    ...series.map((each, index) => leftTrace(each, range, index)).reverse(),
    ...(prices ? [priceTrace(plan, groups, prices)] : []),
  ];
  const ticks = axis.ticks(range, pixels);
  const layout = {
    margin: { ...MARGIN, autoexpand: false },
    hovermode: false,
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // a finger scrolls the page
    shapes: shapes(plan, groups, caps, axis.nights()),
    xaxis: {
      range: [...range],
      anchor: "y2",
      tickvals: ticks.map((tick) => tick.x),
      ticktext: ticks.map(({ text, under }) => plain(text) + (under ? `<br>${under}` : "")),
      tickangle: 0,
      ticks: "outside",
      tickcolor: colour("line"),
      ticklabeloverflow: "allow",
      showgrid: false,
      zeroline: false,
    },
    yaxis: valueAxis("Trades", {
      range: [0, top],
      tickformat: "~s",
      domain: prices ? [0.38, 0.74] : [0.5, 1],
    }),
    yaxis2: valueAxis("Shares left", { rangemode: "tozero", domain: [0, prices ? 0.33 : 0.44] }),
    ...(prices && { yaxis3: valueAxis("Price", { domain: [0.79, 1], nticks: 4 }) }),
  };
  return [traces, layout];
}
