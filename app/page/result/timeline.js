// When each step starts and ends. A time is the milliseconds that the timestamp's own clock shows,
// so nothing depends on the browser's zone. Steps without usable times count 0, 1, 2...

import { indices } from "./steps.js";

export const MINUTE = 60_000;
export const DAY = 1440 * MINUTE;
const SHORTEST_BREAK = 20 * MINUTE; // a shorter hole is a missing bar
const STAMP =
  /^(\d{4}-\d\d-\d\d)?[T ]?(?:(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)? ?(Z|[+-]\d\d:?\d\d)?$/;

export const dayOf = (time) => Math.floor(time / DAY) * DAY;

/** A date, a clock time or both, or else null. */
export function parseStamp(text) {
  const [, date, hours, minutes, seconds = 0, offset] = text.match(STAMP) ?? [];
  const clock = hours ? Math.round((hours * 60 + Number(minutes)) * MINUTE + seconds * 1000) : 0;
  const time = (date ? Date.parse(date) : 0) + clock;
  if (!(date || hours) || Number.isNaN(time) || clock > DAY) return null;
  return { time, hasDate: Boolean(date), hasClock: Boolean(hours), offset };
}

export function numbered(length, labels) {
  const starts = indices(length);
  return { kind: "steps", starts, ends: starts.map((step) => step + 1), labels, offsets: [] };
}

function endsOf(starts) {
  const gaps = starts.slice(1).map((next, step) => next - starts[step]);
  const usual = gaps.toSorted((a, b) => a - b)[(gaps.length - 1) >> 1] ?? MINUTE;
  const longest = Math.max(1.5 * usual, SHORTEST_BREAK);
  return starts.map((start, step) => start + (gaps[step] <= longest ? gaps[step] : usual));
}

/** Its `kind` is "clock", "days" or "steps". */
export function timeline({ prices, timestamps }) {
  const stamps = timestamps?.map(parseStamp);
  const follows = (stamp, step) => stamp && (!step || stamp.time > stamps[step - 1].time);
  if (!stamps?.every(follows)) return numbered(prices.length, timestamps);
  const starts = stamps.map((stamp) => stamp.time);
  const days = [...new Set(starts.map(dayOf))];
  const common = { dated: stamps[0].hasDate, days };
  if (days.length === starts.length && (days.length > 1 || !stamps[0].hasClock)) {
    return {
      ...common,
      kind: "days",
      starts: days,
      ends: days.map((day) => day + DAY),
      offsets: [],
    };
  }
  const offsets = [...new Set(stamps.map((stamp) => stamp.offset))].filter(Boolean);
  return { ...common, kind: "clock", starts, ends: endsOf(starts), offsets };
}

const iso = (time) => new Date(time).toISOString();

export const yearOf = (time) => iso(time).slice(0, 4);

export const clockText = (time) =>
  iso(time)
    .slice(11, 23)
    .replace(/(:00)?\.000$/, "");

const DATE = new Intl.DateTimeFormat("en-GB", {
  timeZone: "UTC",
  weekday: "short",
  day: "numeric",
  month: "short",
});

export const dateText = (time) => DATE.format(time).replace(",", "");

/** A time as the form's fields take it. */
export function momentText({ kind, days }, time) {
  if (kind === "steps") return String(time);
  const date = iso(time).slice(0, 10);
  if (kind === "days") return date;
  return days.length > 1 || time >= days[0] + DAY ? `${date} ${clockText(time)}` : clockText(time);
}

/** A step's name for a reader. */
export function stepText({ kind, starts, days, labels }, step) {
  if (kind === "steps") return labels?.[step] || `Step ${step}`;
  const time = starts[step];
  if (kind === "days") return `${dateText(time)} ${yearOf(time)}`;
  return days.length > 1 ? `${dateText(time)} ${clockText(time)}` : clockText(time);
}

/** From the first step's start to the last one's end. */
export function spanText(line) {
  const { kind, starts, ends, days, dated } = line;
  const edges = [...new Set([0, starts.length - 1])];
  if (kind !== "clock") return edges.map((step) => stepText(line, step)).join(" to ");
  const dates = [...new Set([days[0], days.at(-1)])].map(dateText).join(" to ");
  const hours = `${clockText(starts[0])}–${clockText(ends.at(-1))}`;
  return dated ? `${dates} ${yearOf(days.at(-1))}, ${hours}` : hours;
}

/** A timestamp holds only its offset; the zone's name comes from the forecast, where one is known. */
export function zoneText({ kind, offsets }, name) {
  if (kind !== "clock") return "";
  const utc = (offset) => (/^Z|^.00:?00/.test(offset) ? "UTC" : `UTC${offset.replace("-", "−")}`);
  const known = offsets.map(utc).join(", then ");
  if (name && name !== known) return `${name.replaceAll("_", " ")} (${known})`;
  return known || "the file's local time";
}
