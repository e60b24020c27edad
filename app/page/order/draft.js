// The form for a job of which only the request is known. What no field can say stays in its source.

import { decimals, rounded } from "../result/format.js";
import { doneBefore, goalsOf, orderText } from "../result/inputs.js";

const LONGEST_LABEL = 200;
const NUMBERS = [
  "quantity",
  "half_spread_bps",
  "fee_per_trade",
  "lot_size",
  "min_trade",
  "min_per_step",
  "max_per_step",
];

export const sourceId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

const percentText = (fraction) => fraction && String(Number((100 * fraction).toPrecision(15)));

/** The list of jobs shows only labels, so one that the user left empty describes the order. */
export function defaultLabel(request, sourceName) {
  const { urgency, confidence, risk_aversion: aversion } = request;
  const words = [
    orderText(request) + (doneBefore(request) ? " more" : ""),
    urgency && `${urgency} urgency`,
    confidence && `${rounded(100 * confidence)}% confidence`,
    aversion && `λ ${aversion.toExponential(2)}`,
  ];
  const label = `${words.filter(Boolean).join(", ")} · ${sourceName}`;
  return [...label].slice(0, LONGEST_LABEL).join("");
}

/** The name of the source in a label that the page made, or else nothing. */
export function sourceNameIn(request) {
  const opening = defaultLabel(request, "");
  return request.label?.startsWith(opening) ? request.label.slice(opening.length) : undefined;
}

export function draftOf(request) {
  const { side, urgency, confidence, risk_aversion: aversion, method, label, ...terms } = request;
  const { window, blackouts = [], milestones = [], max_participation: cap, ...market } = terms;
  const { time_limit: timeLimit, frontier, start: _, ...options } = request.options;
  const name = sourceNameIn(request);
  const values = {
    start_from: request.orders ? "list" : "history",
    side,
    window,
    urgency: urgency ?? (aversion || confidence ? "custom" : "none"),
    confidence: percentText(confidence),
    risk_aversion: aversion?.toString(),
    max_participation: percentText(cap),
    blackouts: blackouts.join(", "),
    at_least: goalsOf(milestones, "at_least").join(", "),
    at_most: goalsOf(milestones, "at_most").join(", "),
    method: method === "uniform" ? "twap" : method,
    "options.time_limit": timeLimit === 600 ? "" : timeLimit?.toString(),
    "options.frontier": frontier?.toString(),
    label: name ? "" : label,
  };
  if (market.lot_size === 1) market.lot_size = undefined;
  for (const field of NUMBERS.filter((field) => typeof market[field] === "number")) {
    values[field] = Number.isInteger(market[field]) ? decimals(market[field]) : `${market[field]}`;
    market[field] = undefined;
  }
  const rest = { ...market, options, quantity: request.quantity };
  return { source: { id: sourceId(), name: name ?? "an earlier job", request: rest }, values };
}
