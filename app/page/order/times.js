// Times as people type them, and the steps that they mean.

import { Refusal } from "../api.js";
import { indices } from "../result/steps.js";
import { DAY, dayOf, momentText, parseStamp, spanText } from "../result/timeline.js";
import { portion } from "./spelling.js";

const CLOCK = String.raw`\d\d?:\d\d(?::[\d.]+)?`;
const MOMENT = String.raw`\d{4}-\d\d-\d\d(?:[ T]${CLOCK})?|${CLOCK}|\d+`;
const SPAN = new RegExp(`^(${MOMENT})(?: *(?:-|–|to) *(${MOMENT}))?$`);

function misspelt(line, field) {
  const first = momentText(line, line.starts[0]);
  const advice = {
    clock: `Write a time on the 24-hour clock, such as ${first}.`,
    days: `Each step is a day here: write a date, such as ${first}.`,
    steps: `These steps have no times: write a step's number, from 0 to ${line.starts.length - 1}.`,
  };
  return Refusal.of(field, advice[line.kind]);
}

/**
 * What a text covers, as {from, to}: a date or a step has a length, and a clock time has none.
 * A clock time without a date is `daily`, and counts from each midnight.
 */
function moment(text, line, field) {
  if (line.kind === "steps") {
    if (!/^\d+$/.test(text) || Number(text) >= line.starts.length) throw misspelt(line, field);
    return { from: Number(text), to: Number(text) + 1 };
  }
  const stamp = parseStamp(text);
  if (!stamp || stamp.offset || (stamp.hasClock && line.kind === "days"))
    throw misspelt(line, field);
  return { from: stamp.time, to: stamp.time + (stamp.hasClock ? 0 : DAY), daily: !stamp.hasDate };
}

/** A moment that comes only once. */
function once(text, line, field) {
  const { from, to, daily } = moment(text, line, field);
  if (daily && line.days.length > 1) {
    const example = momentText(line, line.days[0] + from);
    throw Refusal.of(field, `The plan covers several days: add the date, as in ${example}.`);
  }
  const midnight = daily ? line.days[0] : 0;
  return { from: midnight + from, to: midnight + to };
}

const midnightOf = (line, step, { daily }) => (daily ? dayOf(line.starts[step]) : 0);

const outside = (text, line, field) =>
  Refusal.of(field, `${text} is outside the plan, which runs ${spanText(line)}.`);

/** The steps that start within the window. Either end may be missing. */
export function stepsWithin(start, end, line) {
  const first = start ? moment(start, line, "start") : { from: -Infinity };
  const last = end ? moment(end, line, "end") : { to: Infinity };
  const steps = indices(line.starts.length).filter((step) => {
    const since = (edge) => line.starts[step] - midnightOf(line, step, edge);
    return since(first) >= first.from && since(last) < last.to;
  });
  if (!steps.length) throw outside("This window", line, end ? "end" : "start");
  return steps;
}

/** The steps that have not begun at this time. */
export function stepsFrom(text, line, field) {
  const { from } = once(text, line, field);
  if (from < line.starts[0]) throw outside(text, line, field); // 1:30 may mean 13:30
  const steps = indices(line.starts.length).filter((step) => line.starts[step] >= from);
  if (!steps.length) throw Refusal.of(field, `No step is left: the plan runs ${spanText(line)}.`);
  return steps;
}

const items = (text, separator) =>
  text
    .split(separator)
    .map((item) => item.trim())
    .filter(Boolean);

/** Every step that overlaps one of the spans in "12:00-12:30, 15:50-16:00". */
export function blackoutSteps(text, line, field) {
  return items(text, /[,;]/).flatMap((span) => {
    const [, start = span, end = start] = span.match(SPAN) ?? [];
    const [first, last] = [moment(start, line, field), moment(end, line, field)];
    if (first.daily !== last.daily || first.from >= last.to) {
      throw Refusal.of(field, `Write a start and a later end in the same way, not ${span}.`);
    }
    const steps = indices(line.starts.length).filter((step) => {
      const midnight = midnightOf(line, step, first);
      return line.ends[step] - midnight > first.from && line.starts[step] - midnight < last.to;
    });
    if (!steps.length) throw outside(span, line, field);
    return steps;
  });
}

/** `min_done` or `max_done`, from "50% by 12:00, 400k by 15:00". In mid-step, the stricter side. */
export function milestones(text, line, field, quantity) {
  const isLeast = field === "min_done";
  const [round, stricter] = isLeast ? [Math.ceil, Math.max] : [Math.floor, Math.min];
  const limits = line.starts.map(() => null);
  for (const item of items(text, /;|,\s/)) {
    const [, amount, time] = item.match(/^(.+?) +by +(.+)$/i) ?? [];
    if (!time) throw Refusal.of(field, "Write an amount and a time, such as 50% by 12:00.");
    const { to } = once(time, line, field);
    const step = isLeast
      ? line.ends.findLastIndex((end) => end <= to)
      : line.starts.findLastIndex((start) => start < to);
    if (step < 0) throw outside(time, line, field);
    const shares = portion(amount, field, quantity, round);
    limits[step] = stricter(shares, limits[step] ?? shares);
  }
  return limits;
}
