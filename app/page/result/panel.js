// A result in full. The page and the report file both show this.

import { element } from "./dom.js";
import { comparison, costAndRisk, costParts } from "./figures.js";
import { frontierPlot } from "./frontier_plot.js";
import { inputList } from "./inputs.js";
import { releasePlots } from "./plotting.js";
import { schedulePlot } from "./schedule_plot.js";
import { timeline } from "./timeline.js";
import { tradeList } from "./trades.js";

export const MOST_OTHERS = 4; // each has a colour in panel.css

/** The plan, its benchmarks and the other results, as the figures and the plots take them. */
function schedulesOf(request, result, others) {
  const line = timeline(request);
  const { uniform, vwap } = result.benchmarks;
  const entry = (request, outcome, more) => ({
    ...costAndRisk(request, outcome),
    schedule: outcome.schedule,
    gain: outcome.gain_bps,
    ...more,
  });
  return [
    entry(request, result, { name: "This plan", colour: "plan", line }),
    entry(request, uniform, { name: "TWAP", colour: "twap", dash: "dash", line }),
    vwap && entry(request, vwap, { name: "VWAP", colour: "vwap", dash: "dot", line }),
    ...others.map(({ name, request, result }, index) =>
      entry(request, result, { name, colour: `other${index}`, line: timeline(request) }),
    ),
  ].filter(Boolean);
}

export function clearResult(parent) {
  releasePlots(parent);
  parent.replaceChildren();
}

/** `others` are {name, request, result} to lay over it. `onPick` gets a point of the frontier. */
export function showResult(parent, { request, result, origin = {}, others = [], onPick }) {
  const schedules = schedulesOf(request, result, others);
  const [plan] = schedules;
  const notes = [...(origin.warnings ?? []), ...result.notes].map((note) => element("li", note));
  const frontier = result.frontier && frontierPlot(result.frontier, schedules, onPick);
  const sections = [
    element("div.columns.lead", comparison(schedules), costParts(request, result)),
    notes.length && element("ul.notes", notes),
    schedulePlot(request, schedules, origin.timezone),
    element("div.columns", frontier, tradeList(request, plan)),
    inputList(request, result, plan.line, origin),
  ];
  clearResult(parent);
  parent.append(...sections.filter(Boolean));
}
