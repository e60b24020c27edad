// What only a basket shows: its net exposure, its orders by cost, and the one that is picked.

import { button, element, longTable, row } from "./dom.js";
import { inBoth } from "./figures.js";
import { capitalised, decimals, money, percent } from "./format.js";
import { releasePlots } from "./plotting.js";
import { sum } from "./steps.js";
import { timePlot } from "./time_plot.js";
import { leftPanel } from "./time_traces.js";

export const netValue = ({ orders }) =>
  sum(orders.map(({ side, notional }) => (side === "buy" ? -notional : notional)));

export function exposurePlot(schedules) {
  const series = schedules.map((each) => ({
    ...each,
    left: [netValue(each.result), ...each.outcome.net_exposure],
  }));
  return timePlot({
    title: "Net exposure",
    series,
    panels: [leftPanel("To sell, less to buy")],
    read: (step) => series.map(({ name, left }) => `${name} ${money(left[step + 1])}`),
  });
}

/** `sectionsOf(index)` gives what to show of one order. The costliest is shown first. */
export function orderList(request, result, sectionsOf) {
  const costOf = (order) => order.shortfall_bps * order.notional;
  const orders = result.orders.map((order, index) => ({ ...order, index }));
  orders.sort((a, b) => costOf(b) - costOf(a));
  const own = element("section.own");
  let picked;

  function pick(order) {
    picked = order;
    for (const each of list.box.querySelectorAll("[aria-pressed]")) {
      each.ariaPressed = each.textContent === order.security;
    }
    releasePlots(own);
    own.replaceChildren(...sectionsOf(order.index));
  }

  function orderRow(order) {
    const { quantity, volumes } = request.orders[order.index];
    return row([
      button(order.security, () => pick(order), { ariaPressed: order === picked }),
      inBoth(order.shortfall_bps, order.notional),
      capitalised(order.side),
      decimals(quantity),
      money(order.notional),
      volumes?.some(Boolean) ? percent(quantity / sum(volumes)) : "–",
    ]);
  }

  const headings = ["Security", "Expected shortfall", "Side", "Shares", "Notional", "Of volume"];
  const list = longTable("The orders", headings, orderRow);
  list.show(orders);
  pick(orders[0]);
  const hint = element("p.hint", "Click a security to see its schedule below.");
  const heading = element("div.bar", element("h3", "Orders, the costliest first"), hint);
  return [element("section.orders", heading, list.box), own];
}
