// Numbers as people type them. The service checks the values; only their spelling is judged here.

import { Refusal } from "../api.js";

const POWERS = { "": 0, k: 3, m: 6, mm: 6, b: 9, bn: 9 };
const GROUPED = /^[1-9]\d{0,2}([, '_]\d{3})+(?![\d,])/;
const NUMBER = /^(\d+\.?\d*|\.\d+)(?:e([-+]?\d{1,2}))? ?(|k|mm?|bn?)$/i;

/** The decimal point moves in the text, so that 1.1k is 1100 and 0.7% is 0.007, exactly. */
export function number(text, field, shift = 0) {
  const plain = text.replace(GROUPED, (digits) => digits.replace(/\D/g, ""));
  const [, digits, exponent = 0, suffix] = plain.match(NUMBER) ?? [];
  if (!digits) throw Refusal.of(field, "Write a number, such as 0.5, 250,000 or 500k.");
  return Number(`${digits}e${Number(exponent) + POWERS[suffix.toLowerCase()] + shift}`);
}

export function shares(text, field) {
  const value = number(text, field);
  if (!Number.isInteger(value) || /\.\d{3}$/.test(text)) {
    throw Refusal.of(field, "Write whole shares, such as 250,000 or 250k. A point marks decimals.");
  }
  return value;
}

export function fraction(text, field) {
  const value = number(text.replace(/ ?%$/, ""), field, -2);
  if (value <= 0 || value > 1) throw Refusal.of(field, "Write a percentage over 0, up to 100.");
  return value;
}

/** Shares, or a percentage of `quantity`, which `round` makes whole. */
export function portion(text, field, quantity, round) {
  if (!text.endsWith("%")) return shares(text, field);
  const exact = number(text.slice(0, -1).trim(), field, -2) * quantity;
  return round(Number(exact.toPrecision(15)));
}

export function points(text, field) {
  const lines = text.split("\n").map((line) => line.trim());
  const pair = (line) => line.split(/[\s;]/.test(line) ? /,?[\s;]+/ : ",");
  return lines.filter(Boolean).map((line) => pair(line).map((each) => number(each, field)));
}
