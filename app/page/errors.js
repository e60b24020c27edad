// The service's messages in the form's words, and each error beside the control that it names.

import { button, element } from "./result/dom.js";

// How a message names a field: see blocksale/schema/wording.py.
const FIELDS =
  /(?<!\w)'[^']*'(?!\w)|"[^"]*"|(?<![\w-])([a-z]+(?:[_.][a-z]+)+|(?<=\b(?:[Ss]et|[Cc]hange) )[a-z]+)\b(?!\[)(?: to true or false)?/g;

let made = 0;

function controlsFor(place, field) {
  const name = CSS.escape(field.replace(/^orders\[\d+\]\.|\[.*/g, ""));
  return name ? [...place.querySelectorAll(`[name="${name}"], [data-errors~="${name}"]`)] : [];
}

/** Its label, without any unit in brackets. */
function labelOf(control) {
  const label = control.closest("fieldset")?.querySelector("legend") ?? control.labels[0];
  return label.firstChild.textContent.replace(/\(.*/, "").trim();
}

function reveal(control) {
  control.closest("details")?.setAttribute("open", "");
  control.closest("[data-asked]")?.classList.add("asked");
  return control;
}

/** A message as nodes, in which each field goes by its label, and leads to its control. */
export function worded(message, place = document) {
  const nodes = [];
  let from = 0;
  for (const { 0: written, 1: field = "", index } of message.matchAll(FIELDS)) {
    const [control] = [...controlsFor(place, field), ...controlsFor(document, field)];
    if (!control) continue;
    const label = `“${labelOf(control)}”`;
    const link = button(label, () => reveal(control).focus(), { className: "link" });
    nodes.push(message.slice(from, index), control.closest("[hidden]") ? label : link);
    from = index + written.length;
  }
  return [...nodes, message.slice(from)];
}

/** Show a refusal in a form, and give the first control at fault. */
export function showErrors(form, refusal) {
  clearErrors(form);
  for (const { field, message } of refusal.errors ?? [{ field: "", message: String(refusal) }]) {
    const control = controlsFor(form, field).find((each) => !each.closest("[hidden]"));
    // The message about a basket's order starts with its security.
    const isNamed = control || !field || field.startsWith("orders");
    const text = worded(isNamed ? message : `${field}: ${message}`, form);
    const note = element("p.error", { id: `error-${made++}`, role: "alert" }, text);
    if (control) reveal(control).closest(".field").after(note);
    else form.querySelector(".actions").append(note);
    control?.setAttribute("aria-invalid", "true");
    control?.setAttribute("aria-describedby", note.id);
  }
  return form.querySelector("[aria-invalid]");
}

export function clearErrors(form) {
  for (const note of form.querySelectorAll(".error")) note.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}
