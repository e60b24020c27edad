// The open job: its progress, its result, and whether the form still says the same.

import { call, curlCommand, jobPath } from "../api.js";
import { clearErrors, showErrors } from "../errors.js";
import { byId, element } from "../result/dom.js";
import { capitalised, gapText, percent } from "../result/format.js";
import { orderText, verdict } from "../result/inputs.js";
import { clearResult, showResult } from "../result/panel.js";
import { isOutOfDate, state, watch } from "../state.js";
import { restore } from "./link.js";
import { cancel } from "./recent.js";
import { pickPoint, submitting } from "./submit.js";

const complain = (refusal) => showErrors(byId("job"), refusal);

function progressText({ status, progress: { fraction, lower_bound: lower, upper_bound: upper } }) {
  if (status === "queued") return "Waiting for a worker…";
  const gap = lower && upper !== null && gapText((upper - lower) / Math.abs(lower));
  return `${percent(fraction)} done.${gap ? ` Best so far: within ${gap} of the optimum.` : ""}`;
}

function statusText({ job, error }, outage) {
  if (error) return error.message;
  if (outage) return `${outage} An accepted job is safe. Waiting…`;
  if (!job) return "Opening…";
  if (!job.finished_at) return progressText(job);
  return job.result ? "" : (job.error ?? "It was cancelled before it had a schedule.");
}

function badgeText({ job, error }, isStale) {
  if (!job) return error ? "Not opened" : "";
  if (isStale && job.finished_at) return "Out of date";
  return job.result ? verdict(job.result) : capitalised(job.status);
}

function showHeading({ shown, outage }) {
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
  for (const id of ["download", "open-replan", "curl-box"]) byId(id).hidden = !isUsable;
  byId("cancel").hidden = byId("progress").hidden = !isRunning;
  if (job?.status === "running") byId("progress").value = job.progress.fraction;
  else byId("progress").removeAttribute("value");
}

function showOutcome({ shown, others }) {
  byId("curl-box").open = false;
  if (!shown?.job?.result) return clearResult(byId("result"));
  const { id, job, request, draft } = shown;
  showResult(byId("result"), {
    request,
    result: job.result,
    origin: draft.origin,
    others: others.filter((other) => other.id !== id),
    onPick: (point) => submitting(byId("job"), () => pickPoint(point)),
  });
}

async function download({ id }) {
  const href = URL.createObjectURL(await (await call(jobPath(id, "/schedule.csv"))).blob());
  element("a", { href, download: `schedule-${id.slice(0, 8)}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

byId("download").onclick = () => download(state.shown).catch(complain);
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

watch(["shown", "source", "values", "outage"], showHeading);
watch(["shown", "others"], showOutcome);

let lastId;
watch(["shown"], ({ shown }) => {
  clearErrors(byId("job"));
  if (shown && shown.id !== lastId) byId("title").scrollIntoView({ block: "nearest" });
  lastId = shown?.id;
});
