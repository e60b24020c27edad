// How the service reads the source: the file's top, its choices, and the assumptions that follow.

import { clearErrors, showErrors } from "../errors.js";
import { byId, element, scroller } from "../result/dom.js";
import { count, decimals, rounded } from "../result/format.js";
import { spreadText } from "../result/inputs.js";
import { clockText, momentText, spanText, timeline } from "../result/timeline.js";
import { state, update, watch } from "../state.js";
import { form, setValue } from "./form.js";
import { marketOf } from "./market.js";

const TYPING_PAUSE = 350;
const controls = form.elements;

let pause;
let lastSource;

async function readMarket() {
  const { source, values } = state;
  const isCurrent = () => source === state.source && values === state.values;
  try {
    const market = await marketOf({ source, values });
    if (isCurrent()) update({ market });
  } catch (refusal) {
    if (!isCurrent()) return;
    update({ market: { preview: refusal.preview ?? state.market?.preview, notes: [] } });
    showErrors(form, refusal);
  }
}

export function readMarketSoon() {
  clearTimeout(pause);
  clearErrors(form);
  const isNew = state.source !== lastSource && document.activeElement.id !== "pasted";
  lastSource = state.source;
  if (state.source) pause = setTimeout(readMarket, isNew ? 0 : TYPING_PAUSE);
}

function offer(name, choices, automatic) {
  const select = controls[name];
  const options = [[automatic ? `auto: ${automatic}` : "choose…", ""], ...choices];
  const listed = [...select.options].map((option) => [option.text, option.value]);
  if (String(listed) === String(options)) return; // an open list must not close
  const chosen = select.value;
  select.replaceChildren(...options.map(([text, value]) => new Option(text, value)));
  setValue(name, chosen);
}

function showChoices({ columns = [], securities = [], sheets = [] }, used) {
  const auto = (name, text) => (state.values[name] ? "as found" : text);
  const named = columns
    .filter((column) => column.numeric)
    .map(({ key, name }) => [name || `column ${key}`, key]);
  offer("price_column", named, auto("price_column", used?.price));
  offer(
    "volume_column",
    [...named, ["no volumes", "none"]],
    auto("volume_column", used && (used.volume ?? "none")),
  );
  for (const [name, choices] of [
    ["security", securities],
    ["sheet", sheets],
  ]) {
    offer(
      name,
      choices.map((choice) => [choice, choice]),
      auto(name, used?.[name]),
    );
    controls[name].closest(".field").hidden = choices.length < 2 && !state.values[name];
  }
}

function topOfFile({ columns, rows }) {
  const line = (tag, cells) =>
    element(
      "tr",
      cells.map((cell) => element(tag, cell)),
    );
  const head = element(
    "thead",
    line(
      "th",
      columns.map(({ key, name }) => name || key),
    ),
  );
  const body = element(
    "tbody",
    rows.map((cells) => line("td", cells)),
  );
  return scroller("The top of the file", element("table", head, body));
}

function summary({ request, days_used: days }) {
  const steps = `${count(request.prices.length, "step")}: ${spanText(timeline(request))}.`;
  const done = request.already_sold
    ? ` ${decimals(request.already_sold)} shares were done before.`
    : "";
  return (days ? `From ${count(days, "day")} of bars, ${steps}` : steps) + done;
}

/** What each empty field stands for. */
function assumptions({ request, ...forecast }, values) {
  const { temporary_impact: temporary, penalty } = request;
  const line = timeline(request);
  const edge = (time) => (line.kind === "clock" ? clockText(time) : momentText(line, time));
  const perStep = (name) => (Array.isArray(request[name]) ? "varies by step" : undefined);
  const isSized = values.quantity || !forecast.days_used;
  return {
    start: edge(line.starts[0]),
    end: edge((line.kind === "clock" ? line.ends : line.starts).at(-1)),
    ...forecast,
    days: forecast.days_used,
    date: request.timestamps?.[0].match(/^\d{4}-\d\d-\d\d/)?.[0],
    impact_bps: isSized ? request.impact_bps : undefined,
    volatility_bps: request.volatility_bps && spreadText(request.volatility_bps, 3),
    penalty: penalty.kind === "power" ? `power ${penalty.exponent}` : penalty.kind,
    "temporary_impact.bps": temporary?.bps,
    "temporary_impact.participation": temporary?.participation && 100 * temporary.participation,
    "temporary_impact.exponent": temporary?.exponent,
    half_spread_bps: perStep("half_spread_bps"),
    min_per_step: perStep("min_per_step"),
    max_per_step: perStep("max_per_step"),
  };
}

const WITHOUT_MARKET = [...form.querySelectorAll("input[name]")].map((input) => [
  input,
  input.placeholder,
]);

function showAssumptions(assumed) {
  for (const [input, otherwise] of WITHOUT_MARKET) {
    const value = assumed[input.name];
    input.placeholder = (typeof value === "number" ? rounded(value) : value) ?? otherwise;
    input.classList.toggle("assumed", input.placeholder !== otherwise);
  }
  controls.penalty.options[0].text = assumed.penalty ? `auto: ${assumed.penalty}` : "auto";
}

watch(["source", "values"], readMarketSoon);

watch(["source", "market"], ({ source, market, values }) => {
  const preview = market?.preview?.columns.length ? market.preview : null;
  byId("reading").hidden = !source;
  byId("source-name").textContent = source?.request
    ? `As in this job, from ${source.name}`
    : source?.name;
  byId("source-summary").textContent = market ? market.request && summary(market) : "Reading…";
  byId("preview").replaceChildren(preview ? topOfFile(preview) : "");
  byId("source-notes").replaceChildren(...(market?.notes ?? []).map((note) => element("li", note)));
  showChoices(market?.preview ?? {}, market?.columns);
  showAssumptions(market?.request ? assumptions(market, values) : {});
});
