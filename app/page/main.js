// The page's start: its parts watch the state, and these buttons set them going.

import { apiKey, setApiKey } from "./api.js";
import { followLink } from "./jobs/link.js";
import "./jobs/panel.js";
import { refreshRecent } from "./jobs/recent.js";
import "./jobs/replan.js";
import { recalibrate } from "./jobs/review.js";
import { planOrder, submitting } from "./jobs/submit.js";
import { form } from "./order/form.js";
import { readMarketSoon } from "./order/preview.js";
import { loadExample } from "./order/source.js";
import { byId } from "./result/dom.js";
import { watch } from "./state.js";

const { key } = form.elements;

form.addEventListener("submit", (event) => {
  event.preventDefault();
  submitting(form, planOrder);
});

for (const example of document.querySelectorAll(".example")) {
  example.onclick = () => submitting(form, () => loadExample().then(planOrder));
}

key.value = apiKey();
key.addEventListener("input", () => setApiKey(key.value));
key.addEventListener("change", () => {
  readMarketSoon();
  refreshRecent();
  recalibrate();
  followLink();
});

watch(["needsKey"], ({ needsKey }) => {
  key.closest(".field").hidden = !needsKey && !apiKey();
});

watch(["submitting"], ({ submitting }) => {
  byId("plan").ariaDisabled = submitting; // a disabled button would drop the keyboard's focus
});

followLink();
recalibrate();
