// The figures that lead: cost and risk beside the benchmarks', and the cost's parts.

import { element, row, scroller, table } from "./dom.js";
import { bps, money } from "./format.js";
import { largest } from "./steps.js";

const PARTS = {
  permanent: "Lasting impact",
  temporary: "Temporary impact",
  spread: "Spread",
  fees: "Fees",
  timing: "Price moves",
};

const worth = ({ prices, quantity }) => prices[0] * quantity;

/** The cost against the first price, and the risk, of a result or a benchmark. */
export function costAndRisk(request, outcome) {
  // Results of version 1.0 have no risk, so their lower bound is their proceeds.
  const proceeds = outcome.proceeds ?? outcome.lower_bound;
  const cost = (request.side === "buy" ? -1 : 1) * worth(request) - proceeds;
  const risk = outcome.risk ?? null;
  const inBps = (amount) => (1e4 * amount) / worth(request);
  return { cost, costBps: inBps(cost), risk, riskBps: risk === null ? null : inBps(risk) };
}

const pair = (inBps, amount) => [element("strong", bps(inBps)), element("small", money(amount))];

export function comparison(schedules) {
  const hasRisk = schedules.some((each) => each.risk !== null);
  const rows = schedules.map(({ name, colour, cost, costBps, risk, riskBps, gain }) => {
    const cells = [
      [element(`span.key.${colour}`), name],
      pair(costBps, cost),
      hasRisk && (risk === null ? "–" : pair(riskBps, risk)),
      gain === undefined ? [] : bps(gain),
    ];
    return row(cells.filter(Boolean));
  });
  const headings = ["Schedule", "Expected cost", hasRisk && "Risk", "Plan gains"].filter(Boolean);
  const hint = hasRisk
    ? "Risk is one standard deviation of the cost. The gain counts both, at this urgency."
    : "No volatility was given, so the risk is not known.";
  const figures = scroller("Cost and risk", table(headings, rows));
  return element("section.comparison", figures, element("p.hint", hint));
}

export function costParts(request, { costs }) {
  if (!costs) return null;
  const widest = largest(Object.keys(PARTS).map((part) => Math.abs(costs[part])));
  const shown = Object.keys(PARTS).filter((part) => Math.abs(costs[part]) > 1e-9 * widest);
  const rows = shown.map((part) => {
    const amount = costs[part];
    const bar = element(amount < 0 ? "span.share.gain" : "span.share");
    bar.style.width = `${(100 * Math.abs(amount)) / widest}%`;
    return row([[PARTS[part], bar], pair((1e4 * amount) / worth(request), amount)]);
  });
  return shown.length > 0 && element("section.parts", table(["The cost's parts", "Cost"], rows));
}
