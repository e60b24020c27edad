// Choosing files, dropping them or pasting a table.

import { call, Refusal } from "../api.js";
import { showErrors } from "../errors.js";
import { byId } from "../result/dom.js";
import { doneBefore } from "../result/inputs.js";
import { state, update, watch } from "../state.js";
import { sourceId } from "./draft.js";
import { fill, form, setValue, takeValues } from "./form.js";

const LONG_PASTE = 40_000; // characters; a text area takes seconds to lay out more
const PASTED = "pasted text";
const pasted = byId("pasted");

const isList = () => state.values.start_from === "list";
const contentOf = async (file) => ({ name: file.name, bytes: await file.arrayBuffer() });
const contentOfText = (text, name = PASTED) =>
  text && { name, bytes: new TextEncoder().encode(text) };

/** Columns, units and assumptions belong to one file, and would silently misread the next. */
function forgetChoices(kept = []) {
  const carried = state.source ? form.querySelectorAll("[data-per-file] [name]") : [];
  for (const { name } of carried) if (!kept.includes(name)) setValue(name);
}

/** `content` is a file's {name, bytes}, or {histories}. A list and its histories keep each other. */
function use(content) {
  forgetChoices();
  const other = isList() && !state.source?.request && state.source;
  takeValues(content ? { ...other, ...content, id: sourceId() } : null);
}

export async function useFiles(files, field = "file") {
  try {
    const contents = await Promise.all([...files].map(contentOf));
    use(field === "histories" ? { histories: contents } : contents[0]);
  } catch {
    use(null);
    showErrors(form, Refusal.of(field, "The browser cannot read this file: choose it again."));
  }
}

/** Bars that arrive while an order is under way are for its rest: a new order would forget it. */
const isUnderWay = ({ source, shown }) => doneBefore(source?.request) && shown?.job?.result;

function receive(files, field) {
  if (isUnderWay(state)) update({ freshBars: files[0] });
  else useFiles(files, field);
}

async function exampleList() {
  const [list, bars] = await (await call("page/list.json")).json();
  const histories = [contentOfText(bars, "simulated bars")];
  return [{ ...contentOfText(list, "simulated list"), histories }, { start_from: "list" }];
}

async function exampleOrder() {
  const bars = await (await call("page/history.csv")).text();
  return [contentOfText(bars, "simulated history"), { quantity: "500k" }];
}

export async function loadExample() {
  const [content, values] = await (isList() ? exampleList() : exampleOrder());
  const source = { ...content, id: sourceId() };
  fill({ source, values: { ...values, timezone: "America/New_York" } });
}

for (const chooser of [byId("file"), byId("histories")]) {
  chooser.addEventListener("change", () => {
    if (chooser.files.length) receive([...chooser.files], chooser.id);
    chooser.value = ""; // so that the same file can be chosen again, once it has changed
  });
}

// Another sheet or security is another market, though in a file that is written the same way.
const SPELLING = ["sheet", "day_first", "volume_unit", "price_unit", "timezone", "file_timezone"];
for (const name of ["sheet", "security"]) {
  form.elements[name].addEventListener("change", () => {
    forgetChoices([...SPELLING, name]);
    takeValues();
  });
}

pasted.addEventListener("input", () => use(contentOfText(pasted.value)));
pasted.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text");
  if (text.length < LONG_PASTE && !isUnderWay(state)) return;
  event.preventDefault();
  pasted.value = "";
  receive([new File([text], PASTED)]);
});

const isOurs = ({ dataTransfer, target }) =>
  dataTransfer.types.includes("Files") && target.type !== "file";
addEventListener("dragover", (event) => isOurs(event) && event.preventDefault());
addEventListener("drop", (event) => {
  if (!isOurs(event)) return;
  event.preventDefault();
  const files = [...event.dataTransfer.files];
  const areHistories = isList() && (files.length > 1 || state.source?.bytes);
  receive(files, areHistories ? "histories" : "file");
});

watch(["source"], () => {
  if (document.activeElement !== pasted) pasted.value = "";
});
