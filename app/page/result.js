// A finished job: its figures, plots, CSV and curl command.

import { call, curlCommand } from "./api.js";
import { showErrors } from "./errors.js";
import { plot } from "./plots.js";
import { decimals, element, gapText } from "./text.js";

const part = (id) => document.getElementById(id);

function figure(name, value, remark) {
  const detail = element("dd", element("strong", value), element("small", remark));
  return element("div", element("dt", name), detail);
}

function gain(name, benchmark, result) {
  if (!benchmark) return figure(`Gain over ${name}`, "–", "needs volumes");
  const signed = (value) => (value > 0 ? "+" : "") + decimals(value, 2);
  const money = signed(result.lower_bound - benchmark.proceeds);
  return figure(`Gain over ${name}`, `${signed(benchmark.gain_bps)} bps`, `${money} in proceeds`);
}

async function download(jobId) {
  const table = await (await call("GET", `/v1/jobs/${jobId}/schedule.csv`)).blob();
  const href = URL.createObjectURL(table);
  Object.assign(element("a"), { href, download: `schedule-${jobId.slice(0, 8)}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function hideResult() {
  part("result").hidden = true;
  part("empty").hidden = false;
}

export async function showResult(request, { id, label, result }) {
  const verdict = result.optimal ? "proved optimal" : `at most ${gapText(result.gap)} from the optimum`;
  const unclaimed = decimals(Math.ceil(100 * (result.upper_bound - result.lower_bound)) / 100, 2);
  const average = result.average_price.toLocaleString("en-US", { maximumSignificantDigits: 7 });
  part("title").textContent = `${label ?? `${decimals(request.quantity)} shares`}: ${verdict}`;
  part("figures").replaceChildren(
    figure("Proceeds", decimals(result.lower_bound, 2), `${average} a share`),
    figure("Proven gap", gapText(result.gap), `at most ${unclaimed} more to earn`),
    gain("TWAP", result.benchmarks.uniform, result),
    gain("VWAP", result.benchmarks.vwap, result),
  );
  part("notes").replaceChildren(...result.notes.map((note) => element("li", note)));
  part("download").onclick = () => download(id).catch(showErrors);
  part("curl").value = curlCommand(request);
  part("empty").hidden = true;
  part("result").hidden = false;
  part("title").focus();
  await plot(request, result);
}

part("copy").addEventListener("click", () => {
  part("curl").select(); // without HTTPS or localhost there is no clipboard, and Ctrl-C is left
  navigator.clipboard?.writeText(part("curl").value);
});
