// What a result was made from, in words.

import { netValue } from "./basket.js";
import { bullets, definitions, element } from "./dom.js";
import { bps, capitalised, count, decimals, gapText, money, percent, rounded } from "./format.js";
import { largest, smallest, sum } from "./steps.js";
import { spanText, stepText } from "./timeline.js";

const MOST_LISTED = 6;

export function orderText({ side = "sell", quantity, security, orders }) {
  if (orders) return `A basket of ${count(orders.length, "order")}`;
  return [capitalised(side), decimals(quantity), security].filter(Boolean).join(" ");
}

/** A re-plan from a current price counts the shares done apart, as that price holds their impact. */
export const doneBefore = ({ already_sold: sold = 0, source } = {}) =>
  sold + (source?.shares_in_price ?? 0);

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

function permanentText({ impact_bps: impact, impact_shares: shares, beta, penalty }, result) {
  const reached = shares ? `after ${count(shares, "share")}` : "at the last share";
  const fraction = beta ?? result?.model.beta;
  const unsized = fraction ? `beta ${rounded(fraction)}` : "down to floor prices";
  const shape = penalty.kind === "power" ? `power ${penalty.exponent}` : `${penalty.kind} shape`;
  return joined(impact === undefined ? unsized : `${bps(impact)} ${reached}`, shape);
}

const transientText = ({ bps: size, shares, exponent, half_life: halfLife }) =>
  `${bps(size)} for ${count(shares, "share")} at once, power ${exponent}, half-life ${spreadText(halfLife, 3)} steps`;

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

function milestonesText({ milestones = [], min_done: least, max_done: most }, line) {
  const ends = line.kind === "clock" ? { ...line, starts: line.ends } : line;
  const byStep = (words, limits = []) =>
    limits.flatMap((shares, step) =>
      shares === null ? [] : `${words} ${decimals(shares)} by ${stepText(ends, step)}`,
    );
  const typed = (words, field) => goalsOf(milestones, field).map((goal) => `${words} ${goal}`);
  return listed([
    ...typed("at least", "at_least"),
    ...byStep("at least", least),
    ...typed("at most", "at_most"),
    ...byStep("at most", most),
  ]);
}

/** The milestones of one kind, as the form takes them. */
export const goalsOf = (milestones, field) =>
  milestones
    .filter((each) => field in each)
    .map(({ [field]: amount, by }) => `${amount.toLocaleString("en-US")} by ${by}`);

function proofText({ method = "solved", seconds, gap, lower_bound: lower, upper_bound: upper }) {
  const unclaimed = money(Math.ceil(100 * (upper - lower)) / 100);
  const proof = `no schedule is better by more than ${unclaimed}`;
  return joined(
    `${method} in ${rounded(seconds, 2)} s`,
    gap !== null && `gap ${gapText(gap)}`,
    proof,
  );
}

const windowText = (line, window) =>
  joined(
    spanText(line),
    window && `trading ${window}`,
    line.zone,
    count(line.starts.length, "step"),
  );

function urgencyText({ urgency, confidence }, { model: { risk_aversion: aversion } }) {
  const least = confidence && `the least cost at risk at ${rounded(100 * confidence)}%`;
  return joined(urgency, least, aversion && `λ ${aversion.toExponential(2)}`);
}

function inputs(title, entries, { notes = [], warnings = [] } = {}, worded) {
  const assumptions = notes.filter((note) => !warnings.includes(note)).map(worded);
  const parts = [definitions(entries), bullets("ul.hint", assumptions)];
  return element("section.inputs", element("h3", title), parts);
}

/** An order in a basket has no `result` of its own. */
export function orderInputs({ request, result, line, worded, sourceName }) {
  const { prices, volumes, volatility_bps: volatility, half_spread_bps: halfSpread } = request;
  const share =
    volumes && sum(volumes) && `${percent(request.quantity / sum(volumes))} of the window's volume`;
  const done = doneBefore(request) && `${decimals(doneBefore(request))} done before`;
  const entries = {
    Order: joined(orderText(request), done, share),
    Source: sourceName,
    Window: windowText(line, request.window),
    "Price forecast": spreadText(prices, 6),
    "Average price": result && `${rounded(result.average_price, 6)} after all costs`,
    Urgency: result && urgencyText(request, result),
    Volatility: volatility !== undefined && `${spreadText(volatility, 3)} bps a step`,
    "Permanent impact": permanentText(request, result),
    "Transient impact": request.transient_impact && transientText(request.transient_impact),
    "Temporary impact": request.temporary_impact && temporaryText(request.temporary_impact),
    Execution: request.execution === "even" && "each trade is worked evenly through its step",
    Charges: joined(
      halfSpread && `half spread ${spreadText(halfSpread)} bps`,
      request.fee_per_trade && `${rounded(request.fee_per_trade)} a trade`,
    ),
    Limits: limitsText(request),
    Blackouts: listed(request.blackouts ?? []),
    Milestones: milestonesText(request, line),
    Method: result && proofText(result),
  };
  return inputs(result ? "Made from" : "This order's terms", entries, request.source, worded);
}

export function basketInputs({ request, result, line, worded, sourceName }) {
  const sales = request.orders.filter((order) => order.side === "sell").length;
  const factors = request.factor_loadings && count(request.factor_loadings[0].length, "factor");
  const entries = {
    Orders: `${count(sales, "sale")} and ${count(request.orders.length - sales, "purchase")}`,
    "Gross value": `${money(result.notional)}, on which the basket's basis points rest`,
    "Net value": `${money(netValue(result))}, sales less purchases`,
    Source: sourceName,
    Window: windowText(line),
    Urgency: urgencyText(request, result),
    Correlation: request.correlation ? "a matrix" : (factors ?? "none"),
    Method: proofText(result),
  };
  return inputs("Made from", entries, request.source, worded);
}
