// What an order's fills really cost.

import { bullets, definitions, element } from "./dom.js";
import { bps, decimals, money, rounded } from "./format.js";

export function reviewFigures({ quantity }, review, worded) {
  const inBps = (figure) => Number.isFinite(figure) && bps(figure);
  const figures = {
    "Implementation shortfall": bps(review.shortfall_bps),
    "The model expected": inBps(review.expected_bps),
    "Its risk": inBps(review.risk_bps),
    "Slippage against VWAP": inBps(review.vwap_slippage_bps),
    "Cost of the unfilled": inBps(review.opportunity_bps),
    [`Filled, of ${decimals(quantity)}`]: decimals(review.filled),
    "Average price": rounded(review.average_price, 7),
    "Fees, apart": review.fees && money(review.fees),
  };
  return element(
    "section.review",
    element("h3", "What the fills cost"),
    definitions(figures),
    element("p", worded(review.verdict)),
    bullets("ul.notes", review.warnings.map(worded)),
    bullets("ul.hint", review.notes.map(worded)),
  );
}
