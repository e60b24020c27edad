// The open job: its progress, its result, and whether the form still says the same.

import { call, curlCommand, isBasket, jobPath } from "../api.js";
import { clearErrors, showErrors, worded } from "../errors.js";
import { byId, element } from "../result/dom.js";
import { capitalised, count, gapText, percent } from "../result/format.js";
import { orderText, verdict } from "../result/inputs.js";
import { clearResult, showResult } from "../result/panel.js";
import { sum } from "../result/steps.js";
import { isOutOfDate, state, watch } from "../state.js";
import { restore } from "./link.js";
import { cancel } from "./recent.js";
import { planAt, submitting } from "./submit.js";

const complain = (refusal) => showErrors(byId("job"), refusal);

function progressText({ status, progress }, { orders }) {
  const { fraction, lower_bound: lower, upper_bound: upper } = progress;
  if (status === "queued") return "Waiting for a worker…";
  // A basket's purchases and sales cancel, so its gap is of the gross value.
  const whole = orders ? sum(orders.map((each) => each.prices[0] * each.quantity)) : lower;
  const gap = lower && upper !== null && gapText((upper - lower) / Math.abs(whole));
  return `${percent(fraction)} done.${gap ? ` Best so far: within ${gap} of the optimum.` : ""}`;
}

function statusText({ job, request, error }, outage) {
  if (error) return error.message;
  if (outage) return `${outage} An accepted job is safe. Waiting…`;
  if (!job) return "Opening…";
  if (!job.finished_at) return progressText(job, request);
  return job.result ? "" : (job.error ?? "It was cancelled before it had a schedule.");
}

function badgeText({ job, error }, isStale) {
  if (!job) return error ? "Not opened" : "";
  if (isStale && job.finished_at) return "Out of date";
  return job.result ? verdict(job.result) : capitalised(job.status);
}

function showHeading({ shown, outage, review }) {
  byId("welcome").hidden = Boolean(shown);
  byId("job").hidden = !shown;
  const title = shown?.request && (shown.request.label ?? orderText(shown.request));
  document.title = title ? `${title} · blocksale` : "blocksale";
  if (!shown) return;
  const { job, error } = shown;
  const isStale = isOutOfDate(state);
  const isUsable = Boolean(job?.result) && !isStale;
  const isRunning = !error && !job?.finished_at;
  byId("title").textContent = title ?? "Job";
  byId("verdict").textContent = badgeText(shown, isStale);
  byId("verdict").classList.toggle("good", isUsable && job.result.optimal);
  byId("status").textContent = statusText(shown, outage);
  byId("job").classList.toggle("stale", isStale);
  byId("stale").hidden = !isStale;
  for (const id of ["download", "download-orders", "curl-box"]) byId(id).hidden = !isUsable;
  for (const id of ["open-replan", "open-review"])
    byId(id).hidden = !isUsable || isBasket(shown.id);
  byId("download-review").hidden = !review;
  byId("cancel").hidden = byId("progress").hidden = !isRunning;
  if (job?.status === "running") byId("progress").value = job.progress.fraction;
  else byId("progress").removeAttribute("value");
}

function showOutcome({ shown, others, review }) {
  byId("curl-box").open = false;
  if (!shown?.job?.result) return clearResult(byId("result"));
  const { id, job, request, line, draft } = shown;
  const pick = (aversion, changes) => submitting(byId("job"), () => planAt(aversion, changes));
  showResult(byId("result"), {
    request,
    result: job.result,
    line,
    review,
    sourceName: draft.source.name,
    worded: (message) => worded(message),
    others: others.filter((other) => other.id !== id),
    onPoint: (point) => pick(point.risk_aversion),
    onHorizon: ({ length, unit }) => {
      const days = unit === "day" ? `${length}` : count(length, unit);
      pick(job.result.model.risk_aversion, { horizon_days: days, horizons: "" });
    },
  });
}

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name.replace(".", `-${state.shown.id.slice(-8)}.`) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const download = async (name) =>
  save(await (await call(jobPath(state.shown.id, `/${name}`))).blob(), name);

byId("download").onclick = () => download("schedule.csv").catch(complain);
byId("download-orders").onclick = () => download("orders.csv").catch(complain);
byId("download-review").onclick = () =>
  save(new Blob([JSON.stringify(state.review)]), "review.json");
byId("cancel").onclick = () => cancel(state.shown.id).catch(complain);
byId("restore").onclick = () => {
  restore(state.shown.draft);
  byId("title").focus();
};
byId("curl-box").ontoggle = ({ target }) => {
  byId("curl").value = target.open ? curlCommand(state.shown.request) : "";
};
byId("copy").onclick = () => {
  byId("curl").select(); // without HTTPS or localhost there is no clipboard, and Ctrl-C is left
  navigator.clipboard?.writeText(byId("curl").value);
};

watch(["shown", "source", "values", "outage", "review"], showHeading);
watch(["shown", "others", "review"], showOutcome);

let lastId;
watch(["shown"], ({ shown }) => {
  clearErrors(byId("job"));
  if (shown && shown.id !== lastId) byId("title").scrollIntoView({ block: "nearest" });
  lastId = shown?.id;
});
