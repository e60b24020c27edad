// Calls to the service. Paths are relative, so that the page works under a proxy's prefix.

import { update } from "./state.js";

/** A list of {field, message}, from the service or from the form. */
export class Refusal extends Error {
  constructor(errors, status = 422, preview = null) {
    super(errors[0].message);
    Object.assign(this, { errors, status, preview });
  }

  static of(field, message, status) {
    return new Refusal([{ field, message }], status);
  }
}

const KEY = "blocksale-key"; // kept for this tab alone, so that a job's link survives a reload
const [UNAUTHORISED, BUSY, UNAVAILABLE] = [401, 429, 503];

export const apiKey = () => sessionStorage.getItem(KEY) ?? "";
export const setApiKey = (key) => sessionStorage.setItem(KEY, key.trim());

export async function call(path, { method = "GET", body, signal } = {}) {
  if (!/^[ -~]*$/.test(apiKey())) throw Refusal.of("key", "A key has only ASCII characters.");
  const headers = apiKey() ? { Authorization: `Bearer ${apiKey()}` } : {};
  const reply = await fetch(path, { method, headers, body, signal }).catch(() => {
    throw Refusal.of("", "The service does not answer.", UNAVAILABLE);
  });
  if (reply.ok) return reply;
  if (reply.status === UNAUTHORISED) {
    update({ needsKey: true });
    const message = apiKey() ? "The service does not know this key." : "This service needs a key.";
    throw Refusal.of("key", message, reply.status);
  }
  const problem = await reply.json().catch(() => ({}));
  if (problem.errors?.length) throw new Refusal(problem.errors, reply.status, problem.preview);
  throw Refusal.of("", problem.detail ?? `The service answered ${reply.status}.`, reply.status);
}

export const post = async (path, body) => (await call(path, { method: "POST", body })).json();

export const postJson = (path, data) => post(path, JSON.stringify(data));

export const isBasket = (id) => id.startsWith("basket-");

export const jobPath = (id, rest = "") =>
  `v1/${isBasket(id) ? "baskets" : "jobs"}/${encodeURIComponent(id)}${rest}`;

/** An accepted job outlives a restart, so a read sits out an outage until `signal` ends it. */
export async function read(path, signal) {
  for (;;) {
    try {
      const answer = await (await call(path, { signal })).json();
      update({ outage: "" });
      return answer;
    } catch (error) {
      signal.throwIfAborted();
      if (error.status < 500 && error.status !== BUSY) throw error;
      update({ outage: error.message });
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
}

/** The body comes on standard input: it may be too long for an argument, and needs no quoting. */
export function curlCommand(request) {
  const key = apiKey() ? ' -H "Authorization: Bearer $BLOCKSALE_API_KEY"' : "";
  const url = new URL(
    `v1/${request.orders ? "baskets" : "jobs"}?wait=30`,
    location,
  ).href.replaceAll("'", "%27");
  return `curl '${url}'${key} --data-binary @- <<'END'\n${JSON.stringify(request)}\nEND\n`;
}
