// Times as text. The service says when each step starts and ends, in a `line`: see app/workbench/.
// A time is the milliseconds that the market's own clock shows, so the browser's zone has no say.

export const MINUTE = 60_000;
export const DAY = 1440 * MINUTE;

export const dayOf = (time) => Math.floor(time / DAY) * DAY;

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
