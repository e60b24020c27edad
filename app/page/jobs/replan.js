// The form that re-plans the open job.

import { clearErrors } from "../errors.js";
import { stepsFrom } from "../order/times.js";
import { byId } from "../result/dom.js";
import { decimals } from "../result/format.js";
import { sum } from "../result/steps.js";
import { momentText, timeline } from "../result/timeline.js";
import { isOutOfDate, state, watch } from "../state.js";
import { replan, submitting } from "./submit.js";

const [form, opener] = [byId("replan"), byId("open-replan")];
const { now, done } = form.elements;

function setOpen(isOpen) {
  form.hidden = !isOpen;
  opener.ariaExpanded = isOpen;
}

/** The shares done are the user's to say, so the plan's figure is only a hint. */
function showPlanned() {
  const { request, job } = state.shown;
  try {
    const [step] = stepsFrom(now.value.trim(), timeline(request), "now");
    const planned = request.already_sold + sum(job.result.schedule.slice(0, step));
    done.placeholder = `planned: ${decimals(planned)}`;
  } catch {
    done.placeholder = "";
  }
}

opener.addEventListener("click", () => {
  const line = timeline(state.shown.request);
  now.placeholder = `such as ${momentText(line, line.starts[line.starts.length >> 1])}`;
  showPlanned();
  setOpen(form.hidden);
  now.focus();
});

now.addEventListener("input", showPlanned);

form.addEventListener("submit", (event) => {
  event.preventDefault();
  submitting(form, () => replan({ now: now.value.trim(), done: done.value.trim() }));
});

watch(["shown"], () => {
  form.reset();
  clearErrors(form);
  setOpen(false);
});

watch(["source", "values"], () => isOutOfDate(state) && setOpen(false));
