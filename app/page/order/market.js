// The market that a source gives: {request, preview, columns, notes}, and a forecast's other figures.

import { post, Refusal } from "../api.js";
import { parsed } from "./request.js";
import { number, shares } from "./spelling.js";

const text = (value) => value;

const READING = {
  price_column: text,
  volume_column: text,
  security: text,
  sheet: text,
  day_first: text,
  volume_unit: number,
  price_unit: number,
};
const FORECASTING = {
  quantity: shares,
  start: text,
  end: text,
  horizon_days: number,
  date: text,
  timezone: text,
  step_minutes: number,
  days: number,
  price: number,
  daily_volume: number,
  daily_volatility_bps: number,
  shares_outstanding: number,
};
// Prices alone say nothing of impact, so this stands in the form until it is changed.
const USUAL_IMPACT = { impact_bps: 100, penalty: { kind: "power", exponent: 0.5 } };

/** "history", "prices" or "job". */
export const kindOf = ({ source, values }) => (source?.request ? "job" : values.start_from);

let latest = {};

/** Most edits change nothing that the service reads, so its last answer is kept. */
function upload(route, query, source) {
  const path = `${route}?${new URLSearchParams(query)}`;
  if (latest.path !== path || latest.source !== source) {
    const mine = { path, source, answer: post(path, source.bytes) };
    mine.answer.catch(() => {
      mine.path = null;
    });
    latest = mine;
  }
  return latest.answer;
}

/** Another quantity moves along the job's power law, as a new forecast would. */
function marketOfJob({ request, quantity, timezone }, values) {
  const { impact_bps: impact, penalty, already_sold: done } = request;
  const wanted = parsed(values, { quantity: shares }).quantity ?? quantity;
  const growth = ((done + wanted) / (done + quantity)) ** (penalty.exponent ?? 0);
  return { request: { ...request, impact_bps: impact && impact * growth }, timezone, notes: [] };
}

export async function marketOf(draft) {
  const { source, values } = draft;
  if (!source) throw Refusal.of("file", "Choose a file, paste a table or try the example.");
  if (source.request) return marketOfJob(source, values);
  const reading = parsed(values, READING);
  if (kindOf(draft) === "history") {
    // Until there is a quantity, one share serves to show the file and the market.
    return upload(
      "v1/forecasts",
      { quantity: 1, ...reading, ...parsed(values, FORECASTING) },
      source,
    );
  }
  const { prices, volumes, timestamps, ...rest } = await upload("v1/price-files", reading, source);
  const steps = { prices, volumes: volumes ?? undefined, timestamps: timestamps ?? undefined };
  return { ...rest, request: { ...steps, ...USUAL_IMPACT } };
}
