// A form under the open job's heading, which a button opens. It sends files and texts about the job.

import { post } from "../api.js";
import { clearErrors } from "../errors.js";
import { byId } from "../result/dom.js";
import { isOutOfDate, state, watch } from "../state.js";
import { submitting } from "./submit.js";

const closers = []; // one drawer is open at a time

/** Its files go as the body, and its texts and the job's id as the query. */
function send(route, form) {
  const [query, files] = [new URLSearchParams({ job: state.shown.id }), new FormData()];
  for (const [name, value] of new FormData(form)) {
    if (value.name) files.append(name, value);
    else if (value.trim?.()) query.set(name, value.trim());
  }
  return post(`${route}?${query}`, files);
}

export function drawer(form, { route, onOpen, onAnswer }) {
  const opener = document.querySelector(`[aria-controls=${form.id}]`);
  form.querySelector(".wide").before(byId("reading-fills").content.cloneNode(true));

  function setOpen(isOpen) {
    if (isOpen) for (const close of closers) close();
    form.hidden = !isOpen;
    opener.ariaExpanded = isOpen;
    if (!isOpen) return;
    onOpen?.();
    form.elements[0].focus();
  }

  closers.push(() => setOpen(false));
  opener.onclick = () => setOpen(form.hidden);
  form.onsubmit = (event) => {
    event.preventDefault();
    submitting(form, async () => onAnswer(await send(route, form)));
  };
  watch(["shown"], () => {
    form.reset();
    clearErrors(form);
    setOpen(false);
  });
  watch(["source", "values"], () => isOutOfDate(state) && setOpen(false));
  return { setOpen };
}
