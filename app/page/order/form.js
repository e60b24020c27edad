// The order's form. Each control is named after the API's field, so that an error finds its way.

import { byId } from "../result/dom.js";
import { state, update } from "../state.js";
import { kindOf } from "./market.js";

export const form = byId("order");

const isOwn = (control) => control.name && control.name !== "key";

function readValues() {
  const trimmed = [...new FormData(form)].map(([name, text]) => [name, text.trim()]);
  return Object.fromEntries(trimmed.filter(([name, text]) => text && name !== "key"));
}

/** `data-when="kind: prices job"` shows a part for those values. Hidden controls have no say. */
function showWhatApplies(source) {
  const values = readValues();
  const facts = { ...values, kind: kindOf({ source, values }) };
  for (const part of form.querySelectorAll("[data-when]")) {
    const [name, wanted] = part.dataset.when.split(": ");
    part.hidden = !wanted.split(" ").includes(facts[name]);
  }
  for (const control of form.querySelectorAll("[data-when] [name]")) {
    control.disabled = Boolean(control.closest("[data-when][hidden]"));
  }
}

/** A closed heading must not hide that something under it is set. */
function countSettings(values) {
  for (const heading of form.querySelectorAll("summary")) {
    const controls = [...heading.parentElement.querySelectorAll("[name]")];
    const set = controls.filter(({ name }) => values[name] && values[name] !== DEFAULTS[name]);
    heading.dataset.set = set.length ? `${set.length} set` : "";
  }
}

/** Take the controls' values into the state, along with any new source. */
export function takeValues(source = state.source) {
  showWhatApplies(source);
  const values = readValues();
  countSettings(values);
  update({ source, values, ...(source?.id !== state.source?.id && { market: null }) });
}

export function setValue(name, text = DEFAULTS[name] ?? "") {
  const control = form.elements[name];
  // A file's columns are listed only once it has been read again.
  if (control.options && ![...control.options].some((option) => option.value === text)) {
    control.add(new Option(text));
  }
  control.value = text;
}

export function fill({ source, values }) {
  for (const { name } of [...form.elements].filter(isOwn)) setValue(name, values[name]);
  takeValues(source);
}

const DEFAULTS = readValues();

form.addEventListener("input", ({ target }) => {
  if (target.name === "start_from") {
    if (state.source?.request) update({ source: null, market: null });
    // A price forecast brings neither impact, nor the volatility that urgency needs.
    byId("impact").open = target.value === "prices";
    setValue("urgency", target.value === "prices" ? "none" : undefined);
  }
  if (isOwn(target)) takeValues();
});
takeValues();
