// The address says what is open: #job=ID&with=ID,ID. It is followed here, to the job's end.

import { isBasket, jobPath, read } from "../api.js";
import { draftOf } from "../order/draft.js";
import { fill } from "../order/form.js";
import { MOST_OTHERS } from "../result/panel.js";
import { loadLibrary } from "../result/plotting.js";
import { sum } from "../result/steps.js";
import { state, update } from "../state.js";

const LARGEST_KEPT_FILE = 4e6; // bytes; browsers limit the size of a history entry
const drafts = new Map(); // by job, for as long as the page lives

let following = new AbortController();
let comparing = new AbortController();

export const areAlike = (id, other) => isBasket(id) === isBasket(other);

export function linked() {
  const query = new URLSearchParams(location.hash.slice(1));
  const id = query.get("job");
  const others =
    query
      .get("with")
      ?.split(",")
      .filter((other) => id && areAlike(id, other)) ?? [];
  return { id, others: others.slice(0, MOST_OTHERS) };
}

export function linkTo(id, others = []) {
  const rest = others.filter((other) => other !== id && areAlike(id, other));
  return `#job=${id}${rest.length ? `&with=${rest}` : ""}`;
}

export const jobName = ({ id, label }) =>
  label ?? `${isBasket(id) ? "Basket" : "Job"} ${id.slice(-8)}`;

/** The history entry keeps the form and its file over a reload. */
function keep(id, draft) {
  drafts.set(id, draft);
  const files = [draft.source, ...(draft.source.histories ?? [])];
  const size = sum(files.map((file) => file.bytes?.byteLength ?? 0));
  if (size <= LARGEST_KEPT_FILE) history.replaceState(draft, "");
}

/** Put a draft in the form, and give it as the form now reads. */
export function restore(draft) {
  fill(draft);
  return { ...draft, values: state.values };
}

const lineOf = (job, signal) => job.result && read(`workbench/steps/${job.id}`, signal);

async function follow(id, submitted, signal) {
  loadLibrary();
  const request = await read(jobPath(id, "/request"), signal);
  const draft = submitted ?? restore(history.state ?? drafts.get(id) ?? draftOf(request));
  keep(id, draft);
  let job;
  do {
    job = await read(jobPath(id, job ? "?wait=1" : "?wait=0.2"), signal);
    update({ shown: { id, job, request, draft, line: await lineOf(job, signal) } });
  } while (!job.finished_at);
}

function showJob(id, submitted) {
  following.abort();
  following = new AbortController();
  const { signal } = following;
  update({ shown: id && { id }, outage: "" });
  if (!id) return;
  follow(id, submitted, signal).catch(
    (error) => signal.aborted || update({ shown: { id, error } }),
  );
}

async function loadOther(id, signal) {
  const [job, request] = await Promise.all([
    read(jobPath(id), signal),
    read(jobPath(id, "/request"), signal),
  ]);
  return { id, name: jobName(job), request, result: job.result, line: await lineOf(job, signal) };
}

/** A job that has expired since the link was made is left out. */
async function showOthers(ids) {
  comparing.abort();
  comparing = new AbortController();
  const { signal } = comparing;
  if (String(ids) === String(state.others.map((other) => other.id))) return;
  const known = (id) => state.others.find((other) => other.id === id);
  const loaded = await Promise.allSettled(ids.map((id) => known(id) ?? loadOther(id, signal)));
  const others = loaded.map((each) => each.value).filter((other) => other?.result);
  if (!signal.aborted) update({ others });
}

export function followLink(submitted) {
  const { id, others } = linked();
  if (id !== state.shown?.id || state.shown?.error) showJob(id, submitted);
  else if (state.shown.draft) keep(id, state.shown.draft);
  showOthers(others);
}

/** Open a job that was just submitted. The form stays as it is: the user may be typing. */
export function openNew(id, draft, others) {
  history.pushState(null, "", linkTo(id, others));
  keep(id, draft);
  followLink(draft);
}

export function compareWith(others) {
  history.replaceState(history.state, "", linkTo(linked().id, others));
  followLink();
}

addEventListener("popstate", () => followLink());
