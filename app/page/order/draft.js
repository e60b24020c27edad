// The form for a job of which only the request is known. What no field can say stays in its source.

import { decimals } from "../result/format.js";
import { at, runs } from "../result/steps.js";
import { momentText, timeline } from "../result/timeline.js";
import { defaultLabel, NO_CAP, NUMBERS, usualFrontier } from "./request.js";

export const sourceId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** A date or a step's number stands for the whole of its step. */
const endText = (line, step) =>
  momentText(line, (line.kind === "clock" ? line.ends : line.starts)[step]);

function takeBlackouts(market, line) {
  const closed = line.starts.map((_, step) => at(market.max_per_step, step) === 0);
  for (const [name, none] of [
    ["max_per_step", NO_CAP],
    ["min_per_step", 0],
  ]) {
    if (!Array.isArray(market[name])) continue;
    const [limit, ...others] = new Set(market[name].filter((_, step) => !closed[step]));
    if (!others.length) market[name] = limit === none ? undefined : limit;
  }
  const span = ([first, last]) => `${momentText(line, line.starts[first])}-${endText(line, last)}`;
  return runs(closed).map(span).join(", ");
}

function milestonesText(limits = [], line) {
  const each = (shares, step) =>
    shares === null ? [] : `${decimals(shares)} by ${endText(line, step)}`;
  return limits.flatMap(each).join(", ");
}

function numberText(name, value) {
  if (name === "max_participation") return String(Number((100 * value).toPrecision(15)));
  return Number.isInteger(value) ? decimals(value) : String(value);
}

/** The name of the source in a label that the page made, or else nothing. */
export function sourceNameIn(request) {
  const opening = defaultLabel(request, "");
  return request.label?.startsWith(opening) ? request.label.slice(opening.length) : undefined;
}

export function draftOf(request, known = {}) {
  const {
    side,
    urgency,
    risk_aversion: aversion,
    method,
    label,
    min_done,
    max_done,
    ...market
  } = request;
  const { time_limit: timeLimit, frontier, start: _, ...options } = request.options;
  const line = timeline(request);
  const values = {
    side,
    urgency: urgency ?? (aversion ? "custom" : "none"),
    risk_aversion: aversion?.toString(),
    blackouts: takeBlackouts(market, line),
    min_done: milestonesText(min_done, line),
    max_done: milestonesText(max_done, line),
    method: method === "uniform" ? "twap" : method,
    "options.time_limit": timeLimit === 600 ? "" : timeLimit?.toString(),
    "options.frontier": frontier === usualFrontier(request) ? "" : String(frontier ?? 0),
    label: sourceNameIn(request) ? "" : label,
  };
  if (market.lot_size === 1) market.lot_size = undefined;
  for (const name of Object.keys(NUMBERS).filter((name) => typeof market[name] === "number")) {
    values[name] = market[name] ? numberText(name, market[name]) : "";
    market[name] = undefined;
  }
  const name = known.name ?? sourceNameIn(request);
  const source = {
    id: sourceId(),
    name: name ?? "an earlier job",
    timezone: known.timezone,
    quantity: request.quantity,
    request: { ...market, options },
  };
  return { source, values, origin: { ...known, name } };
}
