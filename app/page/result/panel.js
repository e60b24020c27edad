// A result in full: of an order or a basket, with any review. The page and the report both show it.

import { exposurePlot, orderList } from "./basket.js";
import { frontierPlot, horizonsPlot } from "./choices.js";
import { bullets, element } from "./dom.js";
import { comparison, costAndRisk, costParts, findings } from "./figures.js";
import { basketInputs, orderInputs, orderText } from "./inputs.js";
import { releasePlots } from "./plotting.js";
import { reviewFigures } from "./review.js";
import { schedulePlot } from "./schedule.js";
import { tradeList } from "./trades.js";

export const MOST_OTHERS = 4; // each has a colour in panel.css

const BENCHMARKS = {
  uniform: { name: "TWAP", colour: "twap", dash: "dash" },
  separate: { name: "Separate", colour: "twap", dash: "dash" },
  vwap: { name: "VWAP", colour: "vwap", dash: "dot" },
};

/** The plan, its benchmarks and the other plans, as the figures and the plots take them. */
function schedulesOf(plan, others) {
  const entry = ({ request, result, line, outcome = result }, looks) => ({
    ...costAndRisk(request, result, outcome),
    ...looks,
    result,
    outcome,
    line,
    schedule: outcome.schedule,
  });
  const { benchmarks } = plan.result;
  return [
    entry(plan, { name: "This plan", colour: "plan" }),
    ...Object.entries(BENCHMARKS)
      .filter(([name]) => benchmarks[name])
      .map(([name, looks]) => entry({ ...plan, outcome: benchmarks[name] }, looks)),
    ...others.map((other, index) => entry(other, { name: other.name, colour: `other${index}` })),
  ];
}

function orderSections(plan, schedules, frontier) {
  const { request, result, line, review, onHorizon } = plan;
  const horizons = result.horizons?.map((each, index) => ({ ...each, ...line.horizons[index] }));
  return [
    horizons && horizonsPlot(horizons, onHorizon),
    schedulePlot(request, line.orders[0], schedules, review),
    element("div.columns", frontier, tradeList(request, schedules[0])),
    orderInputs(plan),
  ];
}

function basketSections(plan, schedules, frontier) {
  const { request, result, line, worded } = plan;

  function sectionsOf(index) {
    const order = request.orders[index];
    const own = schedules
      .filter((each) => each.result === result)
      .map(({ outcome, ...each }) => ({
        ...each,
        schedule: outcome.schedules?.[index] ?? outcome.orders[index].schedule,
      }));
    return [
      element("h3", orderText(order)),
      schedulePlot(order, line.orders[index], own),
      element(
        "div.columns",
        tradeList(order, own[0]),
        orderInputs({ request: order, line, worded }),
      ),
    ];
  }
  return [
    exposurePlot(schedules),
    frontier,
    ...orderList(request, result, sectionsOf),
    basketInputs(plan),
  ];
}

export function clearResult(parent) {
  releasePlots(parent);
  parent.replaceChildren();
}

/**
 * A plan is {request, result, line}. `others` are more plans, with a `name`, to lay over it.
 * `onPoint` and `onHorizon` get what is picked. `worded` puts a message in the reader's terms.
 */
export function showResult(parent, { others = [], worded = String, ...rest }) {
  const plan = { ...rest, worded };
  const { request, result, review, onPoint } = plan;
  const schedules = schedulesOf(plan, others);
  const notes = new Set([...(result.warnings ?? []), ...result.notes]);
  const frontier = result.frontier && frontierPlot(result.frontier, schedules, onPoint);
  const sections = [
    review && reviewFigures(request, review, worded),
    element("div.columns.lead", comparison(schedules), costParts(result, schedules[0].notional)),
    findings(request, result),
    bullets("ul.notes", [...notes].map(worded)),
    ...(request.orders ? basketSections : orderSections)(plan, schedules, frontier),
  ];
  clearResult(parent);
  parent.append(...sections.filter(Boolean));
}
