// The latest jobs, to reopen, cancel, or lay over the open one.

import { call, jobPath, post } from "../api.js";
import { showErrors } from "../errors.js";
import { button, byId, element } from "../result/dom.js";
import { bps, capitalised } from "../result/format.js";
import { MOST_OTHERS } from "../result/panel.js";
import { state, update, watch } from "../state.js";
import { areAlike, compareWith, jobName, linked, linkTo } from "./link.js";

const LISTED = 15;
const REFRESH_PAUSE = 2000;
const WHEN = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
});

let asked = 0;
let pause;

/** In an outage the list stays as it is: the open job's panel says what is wrong. */
export async function refreshRecent() {
  const mine = ++asked;
  const listed = async (kind) => (await (await call(`v1/${kind}?limit=${LISTED}`)).json()).jobs;
  const lists = await Promise.all(["jobs", "baskets"].map(listed)).catch(() => [state.recent]);
  if (mine !== asked) return;
  const newestFirst = (a, b) => new Date(b.created_at) - new Date(a.created_at);
  const recent = lists.flat().sort(newestFirst).slice(0, LISTED);
  if (JSON.stringify(recent) !== JSON.stringify(state.recent)) update({ recent });
  clearTimeout(pause);
  if (state.recent.some((job) => !job.finished_at))
    pause = setTimeout(refreshRecent, REFRESH_PAUSE);
}

export async function cancel(id) {
  await post(jobPath(id, "/cancel"));
  await refreshRecent();
}

function outcome({ status, result }) {
  if (!result) return capitalised(status);
  const risk = result.risk_bps ? `, risk ${bps(result.risk_bps)}` : "";
  return `${status === "cancelled" ? "Cancelled, shortfall" : "Shortfall"} ${bps(result.shortfall_bps)}${risk}`;
}

function compareBox(job, others) {
  const checked = others.includes(job.id);
  const box = element("input", {
    type: "checkbox",
    id: `compare-${job.id}`,
    checked,
    disabled: !checked && others.length >= MOST_OTHERS,
    ariaLabel: `Compare ${jobName(job)}`,
    onchange: () => {
      const rest = linked().others.filter((id) => id !== job.id);
      compareWith(box.checked ? [...rest, job.id] : rest);
    },
  });
  return element("label.compare", box, "Compare");
}

function entry(job) {
  const { id, others } = linked();
  const isOpen = job.id === id;
  const stop = () => cancel(job.id).catch((refusal) => showErrors(byId("recent"), refusal));
  const link = { id: `open-${job.id}`, href: linkTo(job.id), ariaCurrent: isOpen ? "page" : null };
  return element(
    "li",
    element("a", link, jobName(job)),
    element("p", outcome(job)),
    element(
      "div.bar",
      element("small", WHEN.format(new Date(job.created_at))),
      !job.finished_at &&
        button("Cancel", stop, { id: `cancel-${job.id}`, ariaLabel: `Cancel ${jobName(job)}` }),
      job.result && id && !isOpen && areAlike(id, job.id) && compareBox(job, others),
    ),
  );
}

let listedFor;

watch(["recent", "shown", "others"], ({ recent, shown }) => {
  const focused = byId("jobs").contains(document.activeElement) && document.activeElement.id;
  byId("jobs").replaceChildren(...recent.map(entry));
  if (focused) byId(focused)?.focus({ preventScroll: true });
  byId("no-jobs").hidden = recent.length > 0;
  const stage = `${shown?.id} ${shown?.job?.status}`;
  if (stage !== listedFor) refreshRecent();
  listedFor = stage;
});

addEventListener("focus", refreshRecent); // desk tools submit jobs too
