// The script of a report file, which holds its plan as JSON.

import { byId } from "./dom.js";
import { orderText, verdict } from "./inputs.js";
import { showResult } from "./panel.js";

const plan = JSON.parse(byId("data").textContent);

/** With no service to ask, a picked point of the frontier is laid over the plan. */
function show(outcome) {
  const others = outcome ? [{ ...plan, name: "Picked", outcome }] : [];
  showResult(byId("result"), { ...plan, others, onPoint: show });
}

document.title = byId("title").textContent = plan.request.label ?? orderText(plan.request);
byId("verdict").textContent = verdict(plan.result);
byId("verdict").classList.toggle("good", plan.result.optimal);
show();
