// How the service reads the source: the file's top, its choices, and the assumptions that follow.

import { clearErrors, showErrors, worded } from "../errors.js";
import { byId, element, scroller } from "../result/dom.js";
import { count, decimals, rounded } from "../result/format.js";
import { doneBefore, spreadText } from "../result/inputs.js";
import { state, update, watch } from "../state.js";
import { form, setValue } from "./form.js";
import { marketOf } from "./market.js";

const TYPING_PAUSE = 350;
const DATE = /^\d{4}-\d\d-\d\d/;
const ORDERS_OWN = [
  "max_participation",
  "half_spread_bps",
  "fee_per_trade",
  "lot_size",
  "min_trade",
];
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
    update({ market: { preview: refusal.preview ?? state.market?.preview } });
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
  const { prices, timestamps = [] } = request.orders?.[0] ?? request;
  const done = doneBefore(request);
  const edges = [timestamps?.[0], timestamps?.at(-1)].filter(Boolean);
  const dates = new Set(edges.map((text) => text.match(DATE)?.[0] ?? text));
  const steps = [count(prices.length, "step"), [...dates].join(" to ")].filter(Boolean).join(", ");
  const orders = request.orders ? `${count(request.orders.length, "order")} over ` : "";
  const before = done ? ` ${decimals(done)} shares were done before.` : "";
  return `${days ? `From ${count(days, "day")} of bars: ` : ""}${orders}${steps}.${before}`;
}

/** What each empty field stands for. */
function assumptions({ request, ...forecast }, values) {
  const { penalty, temporary_impact: temporary, transient_impact: transient } = request;
  const perStep = (name) => (Array.isArray(request[name]) ? "varies by step" : undefined);
  const isSized = values.quantity || values.value || !forecast.days_used;
  const inside = (name, fields = {}) =>
    Object.entries(fields).map(([field, value]) => [`${name}.${field}`, value]);
  const isResized =
    !forecast.days_used && request.quantity && values.quantity !== decimals(request.quantity);
  const ownTerms = ORDERS_OWN.filter((name) =>
    request.orders?.some((order) => order[name] > (name === "lot_size" ? 1 : 0)),
  );
  return {
    ...forecast,
    ...Object.fromEntries(inside("temporary_impact", temporary)),
    ...Object.fromEntries(inside("transient_impact", transient)),
    "temporary_impact.participation": temporary?.participation && 100 * temporary.participation,
    "transient_impact.half_life": transient && spreadText(transient.half_life, 3),
    window: forecast.start ? `${forecast.start}-${forecast.end}` : undefined,
    quantity: values.value && request.quantity,
    value: undefined,
    days: forecast.days_used,
    date: request.timestamps?.[0].match(DATE)?.[0],
    impact_bps: isSized && !isResized ? request.impact_bps : undefined,
    impact_model: isSized ? forecast.impact_model?.replace("_", " ") : undefined,
    execution: request.execution,
    ticker: request.security,
    volatility_bps: request.volatility_bps && spreadText(request.volatility_bps, 3),
    penalty: penalty?.kind === "power" ? `power ${penalty.exponent}` : penalty?.kind,
    half_spread_bps: perStep("half_spread_bps"),
    min_per_step: perStep("min_per_step"),
    max_per_step: perStep("max_per_step"),
    ...Object.fromEntries(ownTerms.map((name) => [name, "each order's own"])),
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
  for (const name of ["impact_model", "penalty", "execution"]) {
    const found = !state.values[name] && assumed[name];
    controls[name].options[0].text = found ? `auto: ${found}` : "auto";
  }
}

function sourceName({ name, request, histories }) {
  if (request) return `The market of ${name}`;
  const files = histories?.length > 1 ? `${histories.length} histories` : histories?.[0].name;
  return [name, state.values.start_from === "list" && files].filter(Boolean).join(", with ");
}

const items = (notes = []) => notes.map((note) => element("li", worded(note)));

watch(["source", "values"], readMarketSoon);

watch(["source", "market"], ({ source, market, values }) => {
  const preview = market?.preview?.columns.length ? market.preview : null;
  byId("reading").hidden = !source;
  byId("source-name").textContent = source && sourceName(source);
  byId("source-summary").textContent = market ? market.request && summary(market) : "Reading…";
  byId("preview").replaceChildren(preview ? topOfFile(preview) : "");
  byId("source-notes").replaceChildren(...items(market?.notes));
  byId("source-warnings").replaceChildren(...items(market?.warnings));
  showChoices(market?.preview ?? {}, market?.columns);
  showAssumptions(market?.request ? assumptions(market, values) : {});
});
