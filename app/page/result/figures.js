// The figures that lead: cost and risk beside the benchmarks', and the cost's parts.

import { element, row, scroller, table } from "./dom.js";
import { bps, money, rounded } from "./format.js";
import { largest } from "./steps.js";

const PARTS = {
  permanent: "Permanent impact",
  transient: "Transient impact",
  temporary: "Temporary impact",
  spread: "Spread",
  fees: "Fees",
  timing: "Price moves",
};

const AT_ONCE = {
  sell: "discount for selling it all now",
  buy: "premium for buying it all now",
  both: "charge for trading it all now",
};

/** The shortfall and the risk of a result, a benchmark or a point of the frontier. */
export function costAndRisk(request, result, outcome = result) {
  const notional = result.notional ?? request.prices[0] * request.quantity;
  const inBps = (amount) => (1e4 * amount) / notional;
  // An order's benchmarks give only their amounts in currency.
  const costBps =
    outcome.shortfall_bps ??
    inBps((request.side === "buy" ? -notional : notional) - outcome.proceeds);
  const riskBps = outcome.risk_bps ?? (Number.isFinite(outcome.risk) ? inBps(outcome.risk) : null);
  return { notional, costBps, riskBps, gain: outcome.gain_bps };
}

/** Basis points, and what they come to in currency. */
export const inBoth = (inBps, notional) => [
  element("strong", bps(inBps)),
  element("small", money((inBps * notional) / 1e4)),
];

export function comparison(schedules) {
  const hasRisk = schedules.some((each) => each.riskBps !== null);
  const rows = schedules.map(({ name, colour, notional, costBps, riskBps, gain }) =>
    row([
      [element(`span.key.${colour}`), name],
      inBoth(costBps, notional),
      hasRisk && (riskBps === null ? "–" : inBoth(riskBps, notional)),
      gain === undefined ? [] : bps(gain),
    ]),
  );
  const headings = ["Schedule", "Expected shortfall", hasRisk && "Risk", "Plan gains"];
  const hint = element(
    "p.hint",
    "The implementation shortfall is the cost against the arrival price. ",
    hasRisk
      ? "Risk is its standard deviation. The gain counts both, at this urgency."
      : "No volatility was given, so its risk is not known.",
    schedules[0].result.orders && " Separate is each order planned alone.",
  );
  return element("section.comparison", scroller("Cost and risk", table(headings, rows)), hint);
}

export function costParts({ costs }, notional) {
  if (!costs) return null;
  const widest = largest(Object.values(costs).map(Math.abs));
  const names = Object.keys({ ...PARTS, ...costs });
  const shown = names.filter((part) => Math.abs(costs[part]) > 1e-9 * widest);
  const rows = shown.map((part) => {
    const amount = costs[part];
    const bar = element(amount < 0 ? "span.share.gain" : "span.share");
    bar.style.width = `${(100 * Math.abs(amount)) / widest}%`;
    return row([[PARTS[part] ?? part, bar], inBoth((1e4 * amount) / notional, notional)]);
  });
  return shown.length > 0 && element("section.parts", table(["Its parts", "Cost"], rows));
}

/** The figures that need a sentence each. */
export function findings(request, { cost_at_risk_bps: atRisk, other_model: other }) {
  const { confidence = 0.95, side = "both" } = request;
  const finding = (name, figure, words) =>
    element("p", element("strong", `${name}: ${bps(figure)}. `), words);
  const found = [
    Number.isFinite(atRisk) &&
      finding(
        "Cost at risk",
        atRisk,
        `The cost stays under it ${rounded(100 * confidence)}% of the time. It is the break-even ${AT_ONCE[side]}.`,
      ),
    other &&
      finding(
        `On the ${other.impact_model.replace("_", "-")} model`,
        other.shortfall_bps,
        "That is this same schedule's shortfall. The choice of model is the largest doubt.",
      ),
  ].filter(Boolean);
  return found.length > 0 && element("section.findings", found);
}
