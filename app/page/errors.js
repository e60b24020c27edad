// Errors, each beside the control that its field names.

import { element } from "./result/dom.js";

let made = 0;

function controlFor(form, field) {
  const name = CSS.escape(field.replace(/\[.*/, ""));
  const named = name && `[name="${name}"], [data-errors~="${name}"]`;
  return named ? form.querySelector(`:is(${named}):enabled`) : null;
}

/** Show a refusal in a form, and give the first control at fault. */
export function showErrors(form, refusal) {
  clearErrors(form);
  for (const { field, message } of refusal.errors ?? [{ field: "", message: String(refusal) }]) {
    const control = controlFor(form, field);
    const text = field && (!control || field.includes("[")) ? `${field}: ${message}` : message;
    const note = element("p.error", { id: `error-${made++}`, role: "alert" }, text);
    if (control) control.closest(".field").after(note);
    else form.querySelector(".actions").append(note);
    control?.closest("details")?.setAttribute("open", "");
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
