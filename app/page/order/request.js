// The form's values, laid over a market, as a request. An empty field leaves the market's own value.

import { Refusal } from "../api.js";
import { orderText, urgencyText } from "../result/inputs.js";
import { at } from "../result/steps.js";
import { timeline } from "../result/timeline.js";
import { onSteps } from "./slicing.js";
import { fraction, number, points, shares } from "./spelling.js";
import { blackoutSteps, milestones, stepsWithin } from "./times.js";

export const NO_CAP = 1e12;
const FRONTIER = { points: 12, mostSteps: 2000 };
const LONGEST_LABEL = 200;

/** The order's fields that are one number, and how each is spelled. */
export const NUMBERS = {
  quantity: shares,
  max_participation: fraction,
  half_spread_bps: number,
  fee_per_trade: number,
  lot_size: shares,
  min_trade: shares,
  min_per_step: shares,
  max_per_step: shares,
};

/** Those of these fields that are filled in, parsed. */
export function parsed(values, spellings, prefix = "") {
  const filled = Object.entries(spellings).filter(([name]) => values[prefix + name]);
  return Object.fromEntries(
    filled.map(([name, parse]) => [name, parse(values[prefix + name], prefix + name)]),
  );
}

function withImpact(market, values) {
  const given = parsed(values, { impact_bps: number, volatility_bps: number });
  const { beta: _beta, floor_prices: _floors, ...unsized } = market;
  const request = { ...("impact_bps" in given ? unsized : market), ...given };
  if (values.penalty) {
    const shape = parsed(values, { exponent: number, threshold: number, points }, "penalty.");
    request.penalty = { kind: values.penalty, ...shape };
  }
  const spellings = { bps: number, participation: fraction, exponent: number };
  const temporary = parsed(values, spellings, "temporary_impact.");
  if (Object.keys(temporary).length) {
    const size = temporary.participation && { shares: undefined };
    const whole = { ...market.temporary_impact, ...size, ...temporary };
    request.temporary_impact = temporary.bps === 0 ? undefined : whole;
  }
  return request;
}

function urgency(values) {
  if (values.urgency === "none") return {};
  if (values.urgency !== "custom") return { urgency: values.urgency };
  if (!values.risk_aversion)
    throw Refusal.of("risk_aversion", "Fill this in, or choose an urgency.");
  return parsed(values, { risk_aversion: number });
}

function timedLimits(request, values) {
  const line = timeline(request);
  const limits = {};
  for (const field of ["min_done", "max_done"].filter((field) => values[field])) {
    limits[field] = milestones(values[field], line, field, request.quantity);
  }
  if (!values.blackouts) return limits;
  const closed = new Set(blackoutSteps(values.blackouts, line, "blackouts"));
  const whenOpen = (limit) =>
    line.starts.map((_, step) => (closed.has(step) ? 0 : at(limit, step)));
  limits.max_per_step = whenOpen(request.max_per_step ?? NO_CAP);
  if (request.min_per_step) limits.min_per_step = whenOpen(request.min_per_step);
  return limits;
}

/** A frontier comes unasked only where its proofs are quick. */
export function usualFrontier({ prices, volatility_bps: volatility, min_trade: least, method }) {
  const isQuick = prices.length <= FRONTIER.mostSteps && !least && method === "certified";
  return volatility && prices.length > 1 && isQuick ? FRONTIER.points : undefined;
}

function options(request, values) {
  const given = parsed(values, { time_limit: number, frontier: number }, "options.");
  const frontier = given.frontier ?? usualFrontier(request);
  return { ...request.options, ...given, frontier: frontier || undefined };
}

/** The list of jobs shows only labels, so one that the user left empty describes the order. */
export function defaultLabel(request, sourceName) {
  const order = orderText(request) + (request.already_sold ? " more" : "");
  const label = `${[order, urgencyText(request)].filter(Boolean).join(", ")} · ${sourceName}`;
  return [...label].slice(0, LONGEST_LABEL).join("");
}

export function requestFor(market, { source, values }) {
  if (!values.quantity) throw Refusal.of("quantity", "Fill this in.");
  const order = { side: values.side, ...parsed(values, NUMBERS), ...urgency(values) };
  const whole = { ...withImpact(market, values), ...order, method: values.method };
  const request = onSteps(whole, stepsWithin(values.start, values.end, timeline(whole)));
  return {
    ...request,
    ...timedLimits(request, values),
    options: options(request, values),
    label: values.label ?? defaultLabel(request, source.name),
  };
}
