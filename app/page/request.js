// The form's values as a request. The service checks them; only their spelling is judged here.

import { Refusal } from "./api.js";

const controls = document.getElementById("order").elements;
const NO_CAP = 1e12;

function parse(text, field) {
  const plain = /^[1-9]\d{0,2}([, ']\d{3})+(\.\d+)?$/.test(text) ? text.replace(/[, ']/g, "") : text;
  if (!/^-?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(plain)) {
    throw Refusal.of(field, "Write a number, such as 250,000 or 0.5.");
  }
  return Number(plain);
}

function number(field) {
  const { value, required, inputMode } = controls[field];
  const text = value.trim();
  if (!text && required) throw Refusal.of(field, "Fill this in.");
  if (inputMode === "numeric" && /\.\d{3}$/.test(text)) {
    throw Refusal.of(field, "A point marks decimals here: write whole shares, such as 250,000.");
  }
  return text ? parse(text, field) : undefined;
}

function penalty() {
  const kind = controls.penalty.value;
  if (kind === "power") return { kind, exponent: number("penalty.exponent") };
  if (kind !== "table") return { kind, threshold: number("penalty.threshold") };
  const lines = controls["penalty.points"].value.split("\n").map((line) => line.trim());
  const pair = (line) => line.split(/[\s;]/.test(line) ? /,?[\s;]+/ : ",");
  const points = lines.filter(Boolean).map((line) => pair(line).map((n) => parse(n, "penalty.points")));
  return { kind, points };
}

function participation() {
  const percent = number("max_participation");
  if (percent <= 0 || percent > 100) {
    throw Refusal.of("max_participation", "Write a percentage over 0, up to 100.");
  }
  return percent && Number((percent / 100).toPrecision(14)); // 0.7% is 0.007, not just under
}

function stepLimits(steps) {
  const [least, most] = [number("min_per_step"), number("max_per_step")];
  const spans = controls.blackouts.value.split(",").filter((span) => span.trim());
  if (!spans.length) return { min_per_step: least, max_per_step: most };
  const open = Array(steps).fill(1);
  for (const span of spans) {
    const [, first, last = first] = span.match(/^\s*(\d+)\s*(?:-\s*(\d+)\s*)?$/) ?? [];
    if (!(Number(first) <= Number(last) && Number(last) < steps)) {
      throw Refusal.of("blackouts", `Write steps or ranges, such as 0-4, from 0 to ${steps - 1}.`);
    }
    open.fill(0, Number(first), Number(last) + 1);
  }
  return {
    min_per_step: least && open.map((isOpen) => isOpen * least),
    max_per_step: open.map((isOpen) => isOpen * (most ?? NO_CAP)),
  };
}

export function requestFor({ prices, volumes, timestamps }) {
  return {
    label: controls.label.value || undefined,
    quantity: number("quantity"),
    impact_bps: number("impact_bps"),
    penalty: penalty(),
    max_participation: participation(),
    lot_size: number("lot_size"),
    already_sold: number("already_sold"),
    method: controls.method.value,
    options: { time_limit: number("options.time_limit") },
    ...stepLimits(prices.length),
    prices,
    volumes: volumes ?? undefined,
    timestamps: timestamps ?? undefined,
  };
}
