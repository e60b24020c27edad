// The list of trades, step by step or summed.

import { element, longTable, row } from "./dom.js";
import { decimals, percent } from "./format.js";
import { runs, sharesLeft, sum } from "./steps.js";
import { DAY, dateText, MINUTE, stepText } from "./timeline.js";

const PERIODS = { "By 15 minutes": 15 * MINUTE, "By hour": 60 * MINUTE, "By day": DAY };

/** The periods that trade, as {first, last, name()}. Names are slow to make, so they wait. */
function periods(line, schedule, length) {
  const starts = length
    ? line.starts.map((time) => Math.floor(time / length) * length)
    : line.starts;
  const dayName = (step) => (line.dated ? dateText(starts[step]) : "The day");
  const name = length === DAY ? dayName : (step) => stepText({ ...line, starts }, step);
  return runs(starts)
    .map(([first, last]) => ({ first, last, name }))
    .filter(({ first, last }) => schedule.slice(first, last + 1).some(Boolean));
}

export function tradeList({ volumes, quantity }, { line, schedule }) {
  const left = sharesLeft(schedule);

  function tradeRow({ first, last, name }) {
    const [shares, rest] = [left[first] - left[last + 1], left[last + 1]];
    const volume = volumes && sum(volumes.slice(first, last + 1));
    const share = volumes && (volume ? percent(shares / volume) : "–");
    const done = percent(1 - rest / quantity);
    return row([name(first), decimals(shares), share, done, decimals(rest)]);
  }

  const when = line.kind === "steps" ? "Step" : "From";
  const headings = [when, "Shares", volumes && "Of volume", "Done", "Left"];
  const list = longTable("The trades", headings, tradeRow);
  const sumBy = (length) => list.show(periods(line, schedule, length));
  sumBy();
  const choices = ["Each step", ...Object.keys(PERIODS)].map((name) => element("option", name));
  const onchange = ({ target }) => sumBy(PERIODS[target.value]);
  const choice =
    line.kind === "clock" && element("select", { ariaLabel: "Sum the trades", onchange }, choices);
  const heading = element("div.bar", element("h3", "Trades"), choice);
  return element("section.trades", heading, list.box);
}
