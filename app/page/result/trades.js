// The list of trades, step by step or summed.

import { button, element, row, scroller, table } from "./dom.js";
import { decimals, percent } from "./format.js";
import { runs, sharesLeft, sum } from "./steps.js";
import { DAY, dateText, MINUTE, stepText } from "./timeline.js";

const PERIODS = { "By 15 minutes": 15 * MINUTE, "By hour": 60 * MINUTE, "By day": DAY };
const PAGE = 200;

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
  const headings = [
    line.kind === "steps" ? "Step" : "From",
    "Shares",
    volumes && "Of volume",
    "Done",
    "Left",
  ];
  const list = table(headings.filter(Boolean), []);
  const more = button("Show more", showMore);
  let waiting = [];

  function tradeRow({ first, last, name }) {
    const [shares, rest] = [left[first] - left[last + 1], left[last + 1]];
    const volume = volumes && sum(volumes.slice(first, last + 1));
    const share = volumes && (volume ? percent(shares / volume) : "–");
    const cells = [
      name(first),
      decimals(shares),
      share,
      percent(1 - rest / quantity),
      decimals(rest),
    ];
    return row(cells.filter(Boolean));
  }

  function showMore() {
    list.tBodies[0].append(...waiting.splice(0, PAGE).map(tradeRow));
    more.hidden = !waiting.length;
  }

  function sumBy(length) {
    waiting = periods(line, schedule, length);
    list.tBodies[0].replaceChildren();
    showMore();
  }

  sumBy();
  const choices = ["Each step", ...Object.keys(PERIODS)].map((name) => element("option", name));
  const onchange = ({ target }) => sumBy(PERIODS[target.value]);
  const choice =
    line.kind === "clock" && element("select", { ariaLabel: "Sum the trades", onchange }, choices);
  const heading = element("div.bar", element("h3", "Trades"), choice);
  return element("section.trades", heading, scroller("The trades", list, more));
}
