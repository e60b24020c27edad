// The pasted or uploaded prices, as the service reads them.

import { Refusal, callJson } from "./api.js";
import { clearErrors, showErrors } from "./errors.js";
import { decimals, element } from "./text.js";

const PARAMETERS = ["price_column", "volume_column", "sheet", "day_first"];
const LONG_PASTE = 40_000; // characters
const controls = document.getElementById("order").elements;
const reading = document.getElementById("reading");

let latest = null; // the promise of what the controls hold now
let typing;

async function read() {
  const upload = controls.file.files[0]?.arrayBuffer().catch(() => {
    throw Refusal.of("file", "The file has changed or moved: choose it again.");
  });
  const body = (await upload) ?? controls.prices.value;
  if (body === "") throw Refusal.of("prices", "Paste prices, upload a file or load the example.");
  const given = PARAMETERS.map((name) => [name, controls[name].value]).filter(([, text]) => text);
  return callJson("POST", `/v1/price-files?${new URLSearchParams(given)}`, body);
}

export async function currentPrices() {
  const mine = (latest ??= read());
  try {
    const found = await mine;
    const steps = element("strong", `${decimals(found.prices.length)} steps. `);
    if (mine === latest) reading.replaceChildren(steps, found.notes.join(" "));
    return found;
  } catch (refusal) {
    if (mine !== latest) return currentPrices();
    latest = null; // so that the next try asks again
    throw refusal;
  }
}

function changed({ target }) {
  if (target === controls.prices) controls.file.value = "";
  if (target === controls.file) controls.prices.value = "";
  latest = null;
  reading.replaceChildren();
  clearErrors();
  clearTimeout(typing);
  if (controls.file.files.length || controls.prices.value) {
    typing = setTimeout(() => currentPrices().catch(showErrors), target.type === "file" ? 0 : 400);
  }
}

export function pastePrices(text) {
  for (const name of PARAMETERS) controls[name].value = "";
  controls.prices.value = text;
  changed({ target: controls.prices });
}

// A text area takes seconds to lay out thousands of lines, so a long paste becomes a file.
controls.prices.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text");
  if (text.length < LONG_PASTE) return;
  event.preventDefault();
  const transfer = new DataTransfer();
  transfer.items.add(new File([text], "pasted"));
  controls.file.files = transfer.files;
  changed({ target: controls.file });
});

document.getElementById("source").addEventListener("input", changed);
controls.key.addEventListener("input", clearErrors);
