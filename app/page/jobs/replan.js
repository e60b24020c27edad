// The form that plans the rest of the open job.

import { defaultLabel, draftOf, sourceNameIn } from "../order/draft.js";
import { useFiles } from "../order/source.js";
import { byId } from "../result/dom.js";
import { decimals } from "../result/format.js";
import { doneBefore } from "../result/inputs.js";
import { sum } from "../result/steps.js";
import { momentText } from "../result/timeline.js";
import { state, update, watch } from "../state.js";
import { drawer } from "./drawer.js";
import { openNew, restore } from "./link.js";
import { submit } from "./submit.js";

const form = byId("replan");
const { now, done, bars } = form.elements;

const { setOpen } = drawer(form, {
  route: "workbench/replan",
  onOpen: showHints,
  async onAnswer(rest) {
    const { id, request } = state.shown;
    const name = sourceNameIn(request);
    if (name) rest.label = defaultLabel(rest, name);
    openNew(await submit(rest), restore(draftOf(rest)), [id]);
    byId("title").focus();
  },
});

/** The shares done are the user's to say, so the plan's figure is only a hint. */
function showHints() {
  const { request, job, line } = state.shown;
  const step = line.starts.findIndex((start) => momentText(line, start) === now.value.trim());
  const planned = doneBefore(request) + sum(job.result.schedule.slice(0, step));
  now.placeholder = `such as ${momentText(line, line.starts[line.starts.length >> 1])}`;
  done.placeholder = step < 0 ? "" : `planned: ${decimals(planned)}`;
}

now.addEventListener("input", showHints);

byId("new-order").onclick = () => {
  useFiles([state.freshBars]);
  update({ freshBars: null });
};

watch(["freshBars"], ({ freshBars, shown }) => {
  byId("under-way").hidden = !freshBars;
  if (!freshBars) return;
  const chosen = new DataTransfer();
  chosen.items.add(freshBars);
  bars.files = chosen.files;
  now.value ||= momentText(shown.line, shown.line.starts[0]);
  done.value ||= decimals(doneBefore(shown.request));
  setOpen(true);
});

watch(["shown"], () => update({ freshBars: null }));
