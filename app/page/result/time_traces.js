// What a plot over the steps draws of the part in view. It is a stack of panels, each a function
// from the view to {title, weight, traces, axis}.

import { colour, plain, valueAxis } from "./plotting.js";
import { countUpTo, largest, runs, smallest, sum } from "./steps.js";

export const MARGIN = { l: 58, r: 22, t: 6, b: 40 };
const MOST_BARS = 400; // more would be thinner than a pixel, and slow
const MOST_NIGHTS = 30;
const GAP = 0.05; // between panels, of the height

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

/** Bars for the plan's trades, over the room under `caps`, and an outline for what was `filled`. */
export const tradesPanel =
  ({ schedule, caps, filled }) =>
  ({ plan, groups }) => {
    const { lefts, rights } = plan;
    const tallest = (values) => groups.map(([from, to]) => largest(values.slice(from, to)));
    const top = 1.18 * Math.max(1, ...tallest(schedule), ...tallest(filled ?? []));
    const widths = groups.map(([from, to]) => rights[to - 1] - lefts[from]);
    const isDense = groups.length > 130;
    const allowed = caps && {
      name: "Cap",
      ...stairs(
        plan,
        groups,
        tallest(caps).map((cap) => Math.min(cap, 2 * top)),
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
      width: widths.map((width) => width * (isDense ? 1 : 0.82)),
      marker: { color: colour("plan"), line: { width: isDense ? 0.5 : 0, color: colour("plan") } },
    };
    const fills = filled && {
      name: "Filled",
      ...stairs(plan, groups, tallest(filled)),
      line: { shape: "hv", color: colour("fills"), width: 2 },
    };
    const axis = { range: [0, top], tickformat: "~s" };
    return { title: "Trades", weight: 1.1, traces: [allowed, trades, fills], axis };
  };

/** A line for what each series has left. */
export const leftPanel =
  (title) =>
  ({ series, range }) => {
    const traces = series.map((each, index) => {
      const groups = groupsInView(each, range);
      return {
        name: plain(each.name),
        ...stairs(each, groups, []),
        y: [...groups.map(([from]) => each.left[from]), each.left[groups.at(-1)?.[1]]],
        line: { color: colour(each.colour), width: index ? 1.6 : 2.6, dash: each.dash },
      };
    });
    return { title, weight: 1, traces: traces.reverse(), axis: { rangemode: "tozero" } };
  };

/** `paths` are {name, colour, prices}. One may start each step at `openings`, or be mere `dots`. */
export const pricePanel =
  (paths) =>
  ({ plan, groups }) => {
    const traces = paths.map(({ name, colour: look, prices, openings, dots }) => {
      const points = groups.flatMap(([from, to]) => {
        const part = prices.slice(from, to).filter((price) => price !== null);
        const middle = (plan.lefts[from] + plan.rights[to - 1]) / 2;
        const ends = part.length > 1 ? [smallest(part), largest(part)] : part;
        const opening = openings ? [[plan.lefts[from], openings[from]]] : [];
        return [...opening, ...ends.map((price) => [middle, price])];
      });
      return {
        name,
        x: points.map(([x]) => x),
        y: points.map(([, y]) => y),
        mode: dots ? "markers" : "lines",
        line: { color: colour(look), width: 1.5 },
        marker: { size: 5 },
      };
    });
    return { title: "Price", weight: 0.7, traces, axis: { nticks: 4 } };
  };

function shapes({ lefts, rights }, groups, isClosed, nights) {
  const whole = { yref: "paper", y0: 0, y1: 1, layer: "below" };
  const closed = runs(
    groups.map(([from, to]) => isClosed?.slice(from, to).every(Boolean) ?? false),
  );
  const blackouts = closed.map(([first, last]) => ({
    ...whole,
    type: "rect",
    x0: lefts[groups[first][0]],
    x1: rights[groups[last][1] - 1],
    fillcolor: colour("blackout"),
    line: { width: 0 },
  }));
  const line = { color: colour("line"), width: 1 };
  const days = nights.map((x) => ({ ...whole, type: "line", x0: x, x1: x, line }));
  return [...blackouts, ...(days.length > MOST_NIGHTS ? [] : days)];
}

/** The panels' traces, and their axes from the top down. */
function stacked(panels) {
  const room = (1 + GAP) / sum(panels.map((panel) => panel.weight));
  const [traces, axes] = [[], {}];
  let top = 1;
  panels.forEach(({ title, weight, traces: own, axis }, index) => {
    const domain = [Math.max(0, top - weight * room + GAP), top];
    const number = index ? index + 1 : "";
    axes[`yaxis${number}`] = valueAxis(title, { ...axis, domain });
    traces.push(...own.filter(Boolean).map((trace) => ({ ...trace, yaxis: `y${number}` })));
    top -= weight * room;
  });
  return [traces, axes];
}

/** Plotly's traces and layout. `closed` says of each step whether it cannot trade. */
export function timeFigure({ axis, series, panels, closed }, range, pixels) {
  const [plan] = series;
  const groups = groupsInView(plan, range);
  const [traces, axes] = stacked(panels.map((panel) => panel({ plan, series, groups, range })));
  const ticks = axis.ticks(range, pixels);
  const layout = {
    margin: { ...MARGIN, autoexpand: false },
    hovermode: false,
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // a finger scrolls the page
    shapes: shapes(plan, groups, closed, axis.nights()),
    xaxis: {
      range: [...range],
      anchor: "free",
      tickvals: ticks.map((tick) => tick.x),
      ticktext: ticks.map(({ text, under }) => plain(text) + (under ? `<br>${under}` : "")),
      tickangle: 0,
      ticks: "outside",
      tickcolor: colour("line"),
      ticklabeloverflow: "allow",
      showgrid: false,
      zeroline: false,
    },
    ...axes,
  };
  return [traces, layout];
}
