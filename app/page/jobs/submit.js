// The three ways to a new job: the form, a point of the frontier, and a re-plan.

import { post, Refusal } from "../api.js";
import { clearErrors, showErrors } from "../errors.js";
import { draftOf, sourceNameIn } from "../order/draft.js";
import { marketOf } from "../order/market.js";
import { defaultLabel, requestFor } from "../order/request.js";
import { atAversion, remainder } from "../order/slicing.js";
import { portion } from "../order/spelling.js";
import { stepsFrom } from "../order/times.js";
import { byId } from "../result/dom.js";
import { decimals } from "../result/format.js";
import { timeline } from "../result/timeline.js";
import { state, update } from "../state.js";
import { linked, openNew, restore } from "./link.js";

/** Run `send`, one at a time, and show any refusal in the form `place`. */
export async function submitting(place, send) {
  if (state.submitting) return;
  clearErrors(place);
  update({ submitting: true });
  try {
    await send();
  } catch (refusal) {
    showErrors(place, refusal)?.focus();
  } finally {
    update({ submitting: false });
  }
}

const submit = async (request) => (await post("v1/jobs", JSON.stringify(request))).id;

export async function planOrder() {
  const draft = { source: state.source, values: state.values };
  const { request, timezone, notes, warnings } = await marketOf(draft);
  const origin = { name: draft.source.name, timezone, notes, warnings };
  openNew(await submit(requestFor(request, draft)), { ...draft, origin }, linked().others);
}

/** A request made from the open job's, with the page's own label brought up to date. */
function relabelled(request) {
  const name = sourceNameIn(state.shown.request);
  return name ? { ...request, label: defaultLabel(request, name) } : request;
}

export async function pickPoint({ risk_aversion: aversion }) {
  const { request, draft } = state.shown;
  const id = await submit(relabelled(atAversion(request, aversion)));
  const values = { ...draft.values, urgency: "custom", risk_aversion: String(aversion) };
  openNew(id, restore({ ...draft, values }), linked().others);
  byId("title").focus();
}

/** `done` counts the whole order. Lambda stays the morning's: urgency would set it anew. */
export async function replan({ now, done }) {
  const { id, job, request, draft } = state.shown;
  const [before, total] = [request.already_sold, request.already_sold + request.quantity];
  const steps = stepsFrom(now, timeline(request), "now");
  const shares = portion(done, "done", total, Math.round);
  if (shares < before || shares >= total) {
    throw Refusal.of("done", `Write at least ${decimals(before)} and under ${decimals(total)}.`);
  }
  const pinned = request.urgency ? atAversion(request, job.result.model.risk_aversion) : request;
  const rest = relabelled(remainder(pinned, steps, shares - before));
  openNew(await submit(rest), restore(draftOf(rest, draft.origin)), [id]);
  byId("title").focus();
}
