// Errors, each beside the control that its field names.

import { element } from "./text.js";

const form = document.getElementById("order");

function controlFor(field) {
  const name = field.replace(/\[.*/, "");
  const pasted = name === "file" && !form.elements.file.files.length;
  return form.elements.namedItem(pasted ? "prices" : name);
}

/** Show a refusal, and give the first control at fault. */
export function showErrors(refusal) {
  clearErrors();
  const errors = refusal.errors ?? [{ field: "", message: String(refusal) }];
  errors.forEach(({ field, message }, index) => {
    const control = controlFor(field);
    const text = field && (!control || field.includes("[")) ? `${field}: ${message}` : message;
    const note = element("p", text);
    Object.assign(note, { id: `error-${index}`, className: "error", role: "alert" });
    if (!control) return document.getElementById("actions").append(note);
    control.closest(".field").append(note);
    control.closest(".field").hidden = false;
    control.closest("details")?.setAttribute("open", "");
    control.setAttribute("aria-invalid", "true");
    control.setAttribute("aria-describedby", note.id);
  });
  return form.querySelector("[aria-invalid]");
}

export function clearErrors() {
  for (const note of form.querySelectorAll(".error")) note.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}
