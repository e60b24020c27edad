// What a result was made from, in words.

import { element } from "./dom.js";
import { bps, capitalised, count, decimals, gapText, money, percent, rounded } from "./format.js";
import { at, largest, runs, smallest, sum } from "./steps.js";
import { clockText, dayOf, spanText, stepText, zoneText } from "./timeline.js";

const MOST_LISTED = 6;

export const orderText = ({ side = "sell", quantity }) =>
  `${capitalised(side)} ${decimals(quantity)}`;

export function urgencyText({ urgency, risk_aversion: aversion }) {
  if (urgency) return `${urgency} urgency`;
  return aversion ? `λ ${aversion.toExponential(2)}` : "";
}

export function verdict({ optimal, gap, stopped_by: stoppedBy }) {
  if (optimal) return "Proved optimal";
  const cause = {
    cancel: "Cancelled: ",
    time_limit: "Out of time: ",
    memory_limit: "Out of memory: ",
  };
  const claim = gap === null ? "not proved optimal" : `within ${gapText(gap)} of the optimum`;
  return capitalised((cause[stoppedBy] ?? "") + claim);
}

const joined = (...parts) => parts.flat().filter(Boolean).join(", ");

function listed(items) {
  const rest = items.length - MOST_LISTED;
  return joined(items.slice(0, MOST_LISTED), rest > 0 && `and ${decimals(rest)} more`);
}

/** One number, or the range of a list. */
export function spreadText(field, digits) {
  const values = [field].flat();
  const ends = [smallest(values), largest(values)].map((value) => rounded(value, digits));
  return [...new Set(ends)].join(" to ");
}

function lastingText({ impact_bps: impact, floor_prices: floors, penalty }, { model }) {
  const size =
    impact === undefined
      ? !floors && `beta ${rounded(model.beta)}`
      : `${bps(impact)} at the last share`;
  const shape = penalty.kind === "power" ? `power ${penalty.exponent}` : `${penalty.kind} shape`;
  return joined(size || "down to floor prices", shape);
}

function temporaryText({ bps: size, participation = 0.1, shares, exponent = 0.5 }) {
  const trade = shares ? count(shares, "share") : `${rounded(100 * participation)}% of volume`;
  return `${bps(size)} at ${trade}, power ${exponent}`;
}

function limitsText(request) {
  const { quantity, max_participation: cap, lot_size: lot, min_trade: leastTrade } = request;
  const most = [request.max_per_step].flat().filter((limit) => limit > 0 && limit < quantity);
  const least = [request.min_per_step].flat().filter(Boolean);
  return joined(
    cap && `at most ${rounded(100 * cap)}% of volume`,
    most.length && `at most ${spreadText(most)} a step`,
    least.length && `at least ${spreadText(least)} a step`,
    leastTrade && `no trade under ${decimals(leastTrade)}`,
    lot > 1 && `lots of ${decimals(lot)}`,
  );
}

function blackoutsText({ prices, max_per_step: most }, line) {
  const { kind, starts, ends } = line;
  const closed = prices.map(
    (_, step) => at(most, step) === 0 && (kind !== "clock" || dayOf(starts[step])),
  );
  const until = (step) => (kind === "clock" ? clockText(ends[step]) : stepText(line, step));
  return listed(runs(closed).map(([first, last]) => `${stepText(line, first)}–${until(last)}`));
}

function milestonesText(request, line) {
  const ends = line.kind === "clock" ? { ...line, starts: line.ends } : line;
  const each = (words, limits = []) =>
    limits.flatMap((shares, step) =>
      shares === null ? [] : `${words} ${decimals(shares)} by ${stepText(ends, step)}`,
    );
  return listed([...each("at least", request.min_done), ...each("at most", request.max_done)]);
}

function proofText({ method, seconds, gap, lower_bound: lower, upper_bound: upper }) {
  const unclaimed = money(Math.ceil(100 * (upper - lower)) / 100);
  const proof = `no schedule is better by more than ${unclaimed}`;
  return joined(
    `${method} in ${rounded(seconds, 2)} s`,
    gap !== null && `gap ${gapText(gap)}`,
    proof,
  );
}

/** `origin` has the file's name, timezone, notes and warnings, where they are known. */
export function inputList(request, result, line, origin) {
  const { prices, volumes, volatility_bps: volatility, half_spread_bps: halfSpread } = request;
  const aversion = result.model.risk_aversion;
  const share =
    volumes && sum(volumes) && `${percent(request.quantity / sum(volumes))} of the window's volume`;
  const done = request.already_sold && `${decimals(request.already_sold)} done before`;
  const entries = {
    Order: joined(orderText(request), done, share),
    Source: origin.name,
    Window: joined(spanText(line), zoneText(line, origin.timezone), count(prices.length, "step")),
    "Price forecast": spreadText(prices, 6),
    "Average price": `${rounded(result.average_price, 6)} after all costs`,
    Urgency: joined(request.urgency, urgencyText({ risk_aversion: aversion })),
    Volatility: volatility !== undefined && `${spreadText(volatility, 3)} bps a step`,
    "Lasting impact": lastingText(request, result),
    "Temporary impact": request.temporary_impact && temporaryText(request.temporary_impact),
    Charges: joined(
      halfSpread && `half spread ${spreadText(halfSpread)} bps`,
      request.fee_per_trade && `${rounded(request.fee_per_trade)} a trade`,
    ),
    Limits: limitsText(request),
    Blackouts: blackoutsText(request, line),
    Milestones: milestonesText(request, line),
    Method: proofText(result),
  };
  const items = Object.entries(entries)
    .filter(([, text]) => text)
    .map(([name, text]) => element("div", element("dt", name), element("dd", text)));
  const notes = (origin.notes ?? [])
    .filter((note) => !origin.warnings?.includes(note))
    .map((note) => element("li", note));
  return element(
    "section.inputs",
    element("h3", "Made from"),
    element("dl", items),
    notes.length && element("ul.hint", notes),
  );
}
