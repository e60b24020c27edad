// The time axis. Its x is trading time: nights, weekends and lunch breaks take no room.

import { decimals } from "./format.js";
import { countUpTo } from "./steps.js";
import { clockText, DAY, dateText, dayOf, MINUTE, yearOf } from "./timeline.js";

const CLOCK_STRIDES = [1, 2, 5, 10, 15, 30]
  .map((seconds) => seconds * 1000)
  .concat([1, 2, 5, 10, 15, 30, 60, 120, 180, 360].map((minutes) => minutes * MINUTE));
const STEP_STRIDES = [1, 10, 100, 1e3, 1e4, 1e5].flatMap((unit) => [unit, 2 * unit, 5 * unit]);
const LABEL_PIXELS = 76;

/** The stretches of time that the steps of any of these timelines cover. */
function sessionsOf(lines) {
  const spans = lines.flatMap((line) => line.starts.map((from, step) => [from, line.ends[step]]));
  const sessions = [];
  for (const [from, to] of spans.sort((a, b) => a[0] - b[0])) {
    const last = sessions.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else sessions.push({ from, to, x: last ? last.x + last.to - last.from : 0 });
  }
  return sessions;
}

/** The first timeline names the ticks. */
export class Axis {
  constructor(lines) {
    this.line = lines[0];
    this.sessions = sessionsOf(lines);
    this.openings = this.sessions.map((session) => session.from);
    this.length = this.x(this.sessions.at(-1).to);
    const starts = lines.flatMap((line) => line.starts).sort((a, b) => a - b);
    this.dayStarts = starts.filter((time, i) => !i || dayOf(time) !== dayOf(starts[i - 1]));
  }

  x(time) {
    const { from, x } = this.sessions[countUpTo(this.openings, time) - 1];
    return x + time - from;
  }

  /** Where one day gives way to the next. */
  nights() {
    return this.line.kind === "clock" ? this.dayStarts.slice(1).map((time) => this.x(time)) : [];
  }

  /** The multiples of `stride` in view. Where a close meets an opening, the opening stands. */
  #roundTimes(stride, [left, right]) {
    const times = [];
    for (const session of this.sessions) {
      const { from, to, x } = session;
      const end = session === this.sessions.at(-1) ? to : to - 1;
      const last = Math.min(end, from + right - x);
      const first = Math.ceil(Math.max(from, from + left - x) / stride) * stride;
      for (let time = first; time <= last; time += stride) times.push(time);
    }
    return times;
  }

  #dayTicks([left, right], room) {
    const stride = Math.ceil((room * this.dayStarts.length) / this.length);
    const middle = this.line.kind === "days" ? DAY / 2 : 0;
    const inView = (time) => this.x(time) + middle >= left && this.x(time) + middle <= right;
    const days = this.dayStarts.filter((time, index) => index % stride === 0 && inView(time));
    return days.map((time, index) => {
      const under = index && yearOf(time) === yearOf(days[index - 1]) ? "" : yearOf(time);
      return { x: this.x(time) + middle, text: dateText(time), under };
    });
  }

  #stepTicks(range, room) {
    const { labels, starts } = this.line;
    const stride = STEP_STRIDES.find((each) => each >= (labels ? 1.5 * room : room));
    const steps = this.#roundTimes(stride, range).filter((step) => step < starts.length);
    const text = (step) => labels?.[step].slice(0, 16) ?? decimals(step);
    return steps.map((step) => ({ x: step + 0.5, text: text(step) }));
  }

  #clockTicks(range, room, stride) {
    const ticks = [];
    for (const time of this.#roundTimes(stride, range)) {
      const last = ticks.at(-1);
      if (last && this.x(time) - last.x < 0.6 * room) continue;
      const isNewDay = this.line.dated && dayOf(time) !== last?.day;
      const under = isNewDay ? dateText(time) : "";
      ticks.push({ x: this.x(time), day: dayOf(time), text: clockText(time), under });
    }
    return ticks;
  }

  /** Round ticks for a view `pixels` wide, as {x, text, under}. */
  ticks(range, pixels) {
    const room = ((range[1] - range[0]) * LABEL_PIXELS) / pixels;
    if (this.line.kind === "steps") return this.#stepTicks(range, room);
    const stride = CLOCK_STRIDES.find((each) => each >= 0.85 * room);
    const days = this.dayStarts.length;
    const byDay = this.line.kind === "days" || (days > 1 && !(stride < this.length / days / 2));
    if (byDay) return this.#dayTicks(range, room);
    return this.#clockTicks(range, room, stride ?? CLOCK_STRIDES.at(-1));
  }
}
