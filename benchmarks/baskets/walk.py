"""The risk that a basket predicts, beside what its schedules would have made on real prices."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from pathlib import Path

import numpy as np

from benchmarks.report import table
from blocksale import forecast_basket, solve_basket
from blocksale.files import Reading, read_bars
from blocksale.model.arrays import Floats

_VALUE = 10_000_000  # of each side
_DAYS_LEARNT_FROM = 20


def walk_forward(paths: Sequence[Path], start: str | None) -> str:
    """On each day, each security in turn is sold against purchases of all the others."""
    histories = {path.name: read_bars(path, Reading(), history=True) for path in paths}
    opens = [_opening_prices(path) for path in paths]
    days = sorted(set.intersection(*map(set, opens)))[_DAYS_LEARNT_FROM:]
    listed = [{"security": name, "side": "buy", "value": _VALUE} for name in histories]
    outcomes = defaultdict(list)
    for day in days:
        basket = forecast_basket(listed, histories, date=day, start=start).request | {
            "urgency": "medium"
        }
        clocks = [time[11:16] for time in basket["orders"][0]["timestamps"]]
        if any(set(clocks) - each[day].keys() for each in opens):  # a half day, or a hole
            continue
        prices = np.array([[each[day][clock] for clock in clocks] for each in opens])
        for sold, name in enumerate(histories):
            orders = [o | {"quantity": o["quantity"] // (len(paths) - 1)} for o in basket["orders"]]
            orders[sold] = basket["orders"][sold] | {"side": "sell"}
            result = solve_basket(basket | {"orders": orders})
            per_share = [o["prices"][0] * (1 if o["side"] == "sell" else -1) for o in orders]
            gains: Floats = np.array(per_share)[:, None] * (prices / prices[:, :1] - 1)
            separate = result.benchmarks.separate
            for kind, plan, schedules in (
                ("Basket", result, [order.schedule for order in result.orders]),
                ("Separate", separate, separate.schedules),
            ):
                made = 1e4 * (gains * schedules).sum() / result.notional
                outcomes[name, kind].append((plan.shortfall_bps, plan.risk_bps, made))
    rows = []
    for (name, kind), found in outcomes.items():
        cost, risk, made = np.array(found).T
        figures = (
            cost.mean(),
            np.sqrt(np.mean(risk**2)),
            made.std(ddof=1),
            (made / risk).std(ddof=1),
        )
        rows.append([name, kind, len(found), *(f"{figure:.2f}" for figure in figures)])
    header = ["Sold", "Plan", "Days", "Cost, bps", "Predicted risk, bps", "Real spread, bps"]
    return table("A basket's risk, walking forward", [*header, "In predicted risks"], rows)


def _opening_prices(path: Path) -> dict[date, dict[str, float]]:
    """A trade is made at the start of its step."""
    bars, found = read_bars(path, Reading(price_column="open")), defaultdict(dict)
    for time, price in zip(bars.times or [], bars.prices or [], strict=True):
        found[time.date()][f"{time:%H:%M}"] = price
    return found
