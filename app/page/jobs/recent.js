// The latest jobs, to reopen, cancel, or lay over the open one.

import { call, jobPath, post } from "../api.js";
import { showErrors } from "../errors.js";
import { button, byId, element } from "../result/dom.js";
import { bps, capitalised } from "../result/format.js";
import { MOST_OTHERS } from "../result/panel.js";
import { state, update, watch } from "../state.js";
import { compareWith, jobName, linked, linkTo } from "./link.js";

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
  const page = await call("v1/jobs?limit=15")
    .then((reply) => reply.json())
    .catch(() => null);
  if (mine !== asked) return;
  if (page && JSON.stringify(page.jobs) !== JSON.stringify(state.recent))
    update({ recent: page.jobs });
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
  return `${status === "cancelled" ? "Cancelled, cost" : "Cost"} ${bps(result.shortfall_bps)}${risk}`;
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
      job.result && id && !isOpen && compareBox(job, others),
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
