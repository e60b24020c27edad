// From a source and the form's texts to a request. The service reads both: see app/workbench/.

import { post, postJson, Refusal } from "../api.js";

const ROUTES = { history: "v1/forecasts", prices: "v1/price-files", list: "v1/basket-forecasts" };
// Prices alone say nothing of impact, so this stands in the form until it is changed.
const USUAL_IMPACT = { impact_bps: 100, penalty: { kind: "power", exponent: 0.5 } };

/** "history", "prices" or "list" for files; "job" or "basket" for the request of an earlier one. */
export function kindOf({ source, values }) {
  if (!source?.request) return values.start_from;
  return source.request.orders ? "basket" : "job";
}

function bodyOf({ name, bytes, histories }, kind) {
  if (kind !== "list") return bytes;
  const parts = new FormData();
  parts.append("orders", new Blob([bytes]), name);
  for (const each of histories) parts.append("histories", new Blob([each.bytes]), each.name);
  return parts;
}

let latest = {};

/** Most edits change nothing that the service reads, so its last answer is kept. */
function upload(kind, query, source) {
  const path = `${ROUTES[kind]}?${new URLSearchParams(query)}`;
  if (latest.path !== path || latest.source !== source) {
    const mine = { path, source, answer: post(path, bodyOf(source, kind)) };
    mine.answer.catch(() => {
      mine.path = null;
    });
    latest = mine;
  }
  return latest.answer;
}

/** The source's `request`, with the file's preview and notes, and a forecast's other figures. */
export async function marketOf({ source, values }) {
  const kind = kindOf({ source, values });
  if (source?.request) return { request: source.request };
  if (!source?.bytes) throw Refusal.of("file", "Choose a file, paste a table or try the example.");
  if (kind === "list" && !source.histories) {
    throw Refusal.of("histories", "Choose a history for each security, or one file for all.");
  }
  const market = await upload(kind, await postJson("workbench/query", { kind, values }), source);
  if (kind !== "prices") return market;
  const {
    prices,
    volumes,
    timestamps,
    columns: { security },
  } = market;
  return { ...market, request: { prices, volumes, timestamps, security, ...USUAL_IMPACT } };
}

export async function requestFor(draft) {
  const { request } = await marketOf(draft);
  return postJson("workbench/request", { kind: kindOf(draft), values: draft.values, request });
}
