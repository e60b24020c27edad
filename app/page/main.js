// The form's buttons, and a job's way from submit to result.

import { Refusal, callJson, follow } from "./api.js";
import { clearErrors, showErrors } from "./errors.js";
import { EXAMPLE_ORDER, exampleBars } from "./example.js";
import { currentPrices, pastePrices } from "./prices.js";
import { requestFor } from "./request.js";
import { hideResult, showResult } from "./result.js";
import { decimals, gapText } from "./text.js";

const form = document.getElementById("order");
const { solve, cancel, example, penalty } = form.elements;
const progress = document.getElementById("progress");
const status = document.getElementById("status");

let cancelled = false;

function setBusy(busy) {
  solve.ariaDisabled = busy; // a disabled button would drop the keyboard's focus
  cancel.hidden = progress.hidden = !busy;
  progress.removeAttribute("value");
}

function showProgress({ progress: { fraction, lower_bound: lower, upper_bound: upper } }) {
  if (lower) progress.value = fraction;
  status.textContent = lower
    ? `Best so far ${decimals(lower, 2)}, gap ${gapText(upper / lower - 1)}`
    : "Waiting for a worker…";
}

async function run() {
  const request = requestFor(await currentPrices());
  const accepted = await callJson("POST", "/v1/jobs", JSON.stringify(request));
  const job = await follow(accepted, {
    onChange: showProgress,
    onOutage: () => (status.textContent = "The job is safe, but the service is away. Waiting…"),
    shouldCancel: () => cancelled,
  });
  if (!job.result) throw Refusal.of("", job.error ?? "Cancelled before it had a schedule.");
  await showResult(request, job);
  const ending = job.status === "cancelled" ? "Cancelled after" : "Solved in";
  status.textContent = `${ending} ${decimals(job.result.seconds, 3)} s.`;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (!cancel.hidden) return;
  cancelled = false;
  status.textContent = "";
  clearErrors();
  hideResult(); // an old schedule must not pass for this order's
  setBusy(true);
  try {
    await run();
  } catch (refusal) {
    status.textContent = "";
    (showErrors(refusal) ?? solve).focus();
  } finally {
    setBusy(false);
  }
});

cancel.addEventListener("click", () => (cancelled = true));

example.addEventListener("click", () => {
  for (const [name, value] of Object.entries(EXAMPLE_ORDER)) form.elements[name].value = value;
  pastePrices(exampleBars());
});

function showPenaltyFields() {
  for (const field of form.querySelectorAll("[data-kinds]")) {
    field.hidden = !field.dataset.kinds.split(" ").includes(penalty.value);
  }
}

penalty.addEventListener("change", showPenaltyFields);
showPenaltyFields();

// The schema says whether keys are in use, without a request that fails.
const schema = await callJson("GET", "/openapi.json");
if (schema.components.securitySchemes) document.getElementById("key-field").hidden = false;
