// Starting a job: from the form, or from a plan that is picked in a result.

import { postJson } from "../api.js";
import { clearErrors, showErrors } from "../errors.js";
import { defaultLabel } from "../order/draft.js";
import { requestFor } from "../order/market.js";
import { byId } from "../result/dom.js";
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

export const submit = async (request) =>
  (await postJson(request.orders ? "v1/baskets" : "v1/jobs", request)).id;

export async function planOrder() {
  const draft = { source: state.source, values: state.values };
  const request = await requestFor(draft);
  request.label ??= defaultLabel(request, draft.source.name);
  openNew(await submit(request), draft, linked().others);
}

/** Plan the open job again, at this lambda: an urgency would come to another over other days. */
export async function planAt(aversion, changes) {
  const { source, values } = state.shown.draft;
  const pinned = aversion !== null && {
    urgency: "custom",
    risk_aversion: `${aversion}`,
    confidence: "",
  };
  restore({ source, values: { ...values, ...pinned, ...changes } });
  await planOrder();
  byId("title").focus();
}
