// The script of a report file, which holds its request and result as JSON.

import { byId } from "./dom.js";
import { orderText, verdict } from "./inputs.js";
import { showResult } from "./panel.js";

const { request, result, origin } = JSON.parse(byId("data").textContent);

function show(others) {
  showResult(byId("result"), { request, result, origin, others, onPick });
}

/** With no service to ask, a picked schedule is laid over the plan. */
function onPick(point) {
  const risk = (point.risk_bps / 1e4) * request.prices[0] * request.quantity;
  show([{ name: "Picked", request, result: { ...point, risk } }]);
}

document.title = byId("title").textContent = request.label ?? orderText(request);
byId("verdict").textContent = verdict(result);
byId("verdict").classList.toggle("good", result.optimal);
show([]);
