// One order's schedule: its trades, the shares left and the price, with any fills laid over them.

import { decimals, percent, rounded } from "./format.js";
import { largest, sharesLeft, smallest, sum } from "./steps.js";
import { timePlot } from "./time_plot.js";
import { leftPanel, pricePanel, tradesPanel } from "./time_traces.js";

/** `steps` has the order's caps and expected prices. `schedules` has the plan first. */
export function schedulePlot({ prices, volumes }, steps, schedules, review) {
  const [{ schedule, line }] = schedules;
  const caps = steps.caps.map((cap) => cap ?? Infinity);
  const { before, after } = steps.expected;
  const closed = caps.map((cap) => cap === 0);
  // Caps far above the trades would only show as scraps at the plot's upper edge.
  const isCapped = caps.some((cap, step) => cap > 0 && schedule[step] > 0.8 * cap);
  const filled = review?.steps.map((step) => step.filled);
  const fillPrices = review?.steps.map((step) => step.price);

  const series = schedules.map((each) => ({ ...each, left: sharesLeft(each.schedule) }));
  if (review) {
    const planned = review.steps.map((step) => step.planned);
    if (String(planned) !== String(schedule)) {
      series.push({ name: "Plan reviewed", colour: "other3", line, left: sharesLeft(planned) });
    }
    series.push({ name: "Fills", colour: "fills", line, left: sharesLeft(filled, sum(schedule)) });
  }
  const paths = [
    smallest(prices) < largest(prices) && { name: "Price forecast", colour: "ink", prices },
    { name: "Expected price", colour: "pushed", prices: after, openings: before },
  ].filter(Boolean);
  const fills = review
    ? [{ name: "Fills' price", colour: "fills", prices: fillPrices, dots: true }]
    : [];

  return timePlot({
    title: "Schedule",
    series,
    keys: [
      ...paths,
      isCapped && { name: "Room under the cap", colour: "cap" },
      closed.includes(true) && { name: "No trading", colour: "blackout" },
    ].filter(Boolean),
    panels: [
      pricePanel([...paths, ...fills]),
      tradesPanel({ schedule, caps: isCapped && caps, filled }),
      leftPanel("Shares left"),
    ],
    closed,
    read: (step) => [
      `${decimals(schedule[step])} shares`,
      volumes?.[step] && `${percent(schedule[step] / volumes[step])} of volume`,
      `price then ${rounded(after[step], 6)}`,
      `${decimals(series[0].left[step + 1])} left`,
      filled?.[step] && `${decimals(filled[step])} filled at ${rounded(fillPrices[step], 6)}`,
    ],
  });
}
