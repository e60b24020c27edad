// Cost against risk: the proved schedules from patient to urgent, and where others stand.

import { button, element, row, scroller, table } from "./dom.js";
import { bps, gapText } from "./format.js";
import { colour, draw, keepDrawn, plain, valueAxis } from "./plotting.js";

const HOVER = "Cost %{y:.1f} bps, risk %{x:.1f} bps<extra></extra>";
// The three are often neighbours, so their names go to different sides.
const NAME_SIDES = { plan: "bottom left", twap: "top right", vwap: "bottom right" };

function traces(frontier, schedules) {
  const curve = {
    name: "Frontier",
    x: frontier.map((point) => point.risk_bps),
    y: frontier.map((point) => point.shortfall_bps),
    mode: "lines+markers",
    line: { color: colour("plan"), width: 1.5 },
    marker: { size: 9, color: colour("card"), line: { color: colour("plan"), width: 1.5 } },
    hovertemplate: HOVER,
  };
  const marks = schedules.map((each) => ({
    name: plain(each.name),
    x: [each.riskBps],
    y: [each.costBps],
    mode: NAME_SIDES[each.colour] ? "markers+text" : "markers",
    text: plain(each.name),
    textposition: NAME_SIDES[each.colour],
    textfont: { color: colour(each.colour) },
    marker: { size: 11, color: colour(each.colour), symbol: each.dash ? "diamond" : "circle" },
    cliponaxis: false,
    hoverinfo: "skip",
  }));
  return [curve, ...marks];
}

function pointList(frontier, onPick) {
  const rows = frontier.map((point, index) => {
    const pick = button("Pick", () => onPick(point), { ariaLabel: `Pick schedule ${index + 1}` });
    return row([pick, bps(point.shortfall_bps), bps(point.risk_bps), gapText(point.gap)]);
  });
  const list = scroller(
    "The frontier's schedules",
    table(["Schedule", "Cost", "Risk", "Gap"], rows),
  );
  return element("details", element("summary", "As a list, from patient to urgent"), list);
}

export function frontierPlot(frontier, schedules, onPick) {
  const plot = element("div.plot.frontier", { role: "img", ariaLabel: "Cost against risk" });
  const measured = schedules.filter((each) => each.riskBps !== null);

  function redraw() {
    const isNew = !plot.on;
    draw(plot, traces(frontier, measured), {
      margin: { l: 58, r: 34, t: 12, b: 42 },
      hovermode: "closest",
      dragmode: false,
      xaxis: valueAxis("Risk (bps)", { zeroline: false }),
      yaxis: valueAxis("Expected cost (bps)", { zeroline: false }),
    });
    if (isNew) plot.on("plotly_click", ({ points }) => onPick(frontier[points[0].pointIndex]));
  }

  queueMicrotask(() => keepDrawn(plot, redraw));
  const hint = element("p.hint", "Click a point to pick its schedule.");
  const heading = element("div.bar", element("h3", "Cost against risk"), hint);
  return element("section.frontier", heading, plot, pointList(frontier, onPick));
}
