// Choosing a file, dropping one or pasting a table.

import { call, Refusal } from "../api.js";
import { showErrors } from "../errors.js";
import { byId } from "../result/dom.js";
import { state, watch } from "../state.js";
import { sourceId } from "./draft.js";
import { fill, form, setValue, takeValues } from "./form.js";

const LONG_PASTE = 40_000; // characters; a text area takes seconds to lay out more
const PASTED = "pasted text";
const [chooser, pasted] = [byId("file"), byId("pasted")];

const sourceOf = (name, bytes) => ({ id: sourceId(), name, bytes });
const sourceOfText = (text) => (text ? sourceOf(PASTED, new TextEncoder().encode(text)) : null);

/** Columns, units and assumptions belong to one file, and would silently misread the next. */
function use(source, kept = []) {
  const carried = state.source ? form.querySelectorAll("[data-per-file] [name]") : [];
  for (const { name } of carried) if (!kept.includes(name)) setValue(name);
  takeValues(source);
}

async function useFile(file) {
  try {
    use(sourceOf(file.name, await file.arrayBuffer()));
  } catch {
    use(null);
    showErrors(form, Refusal.of("file", "The browser cannot read this file: choose it again."));
  }
  chooser.value = ""; // so that the same file can be chosen again, once it has changed
}

export async function loadExample() {
  const bytes = await (await call("page/history.csv")).arrayBuffer();
  const values = { quantity: "500k", timezone: "America/New_York" };
  fill({ source: sourceOf("simulated history", bytes), values });
}

chooser.addEventListener("change", () => chooser.files[0] && useFile(chooser.files[0]));

// Another sheet or security is another market, though in a file that is written the same way.
const SPELLING = ["sheet", "day_first", "volume_unit", "price_unit", "timezone"];
form.elements.sheet.addEventListener("change", () => use(state.source, SPELLING));
form.elements.security.addEventListener("change", () =>
  use(state.source, [...SPELLING, "security"]),
);

pasted.addEventListener("input", () => use(sourceOfText(pasted.value)));
pasted.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text");
  if (text.length < LONG_PASTE) return;
  event.preventDefault();
  pasted.value = "";
  use(sourceOfText(text));
});

const hasFiles = (event) => event.dataTransfer.types.includes("Files");
addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  useFile(event.dataTransfer.files[0]);
});

watch(["source"], () => {
  if (document.activeElement !== pasted) pasted.value = "";
});
