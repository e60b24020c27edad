"""A schedule as columns, with a row for each step."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from blocksale.reports.figures import costs_by_step, expected_prices
from blocksale.schema.order import Order, problem_of


def columns_of(order: Order, schedule: Sequence[int]) -> dict[str, list[Any]]:
    problem = problem_of(order)
    shares = np.array(schedule)
    if shares.shape != (problem.steps,) or shares.dtype.kind != "i" or (shares < 0).any():
        raise ValueError(f"The schedule must be whole shares for each of {problem.steps:,} steps")

    left = problem.quantity - shares.cumsum()
    pricing = problem.pricing(shares)
    per_share, none = pricing.prices, np.zeros(problem.steps)
    costs = {"timing": none} | {cost.name: none for cost in problem.costs}
    costs |= costs_by_step(problem, pricing)
    fees = sum(cost.per_trade for cost in problem.costs) * (shares > 0)
    volumes = zip(shares.tolist(), order.volumes or [0] * problem.steps, strict=True)
    table: dict[str, list[Any]] = {
        "time": list(order.timestamps or range(problem.steps)),
        "price": problem.prices.tolist(),
        "shares": shares.tolist(),
        "shares_left": left.tolist(),
        "execution_price": (problem.side * per_share).tolist(),
        "proceeds": (per_share * shares - fees + 0.0).tolist(),  # never -0
        "participation": [traded / volume if volume else None for traded, volume in volumes],
    }
    terms = (order.temporary_impact, order.half_spread_bps, order.fee_per_trade)
    has_more = any(cost.applies and cost is not problem.permanent for cost in problem.costs)
    if has_more or any(term is not None for term in terms):
        table |= {name: column.tolist() for name, column in costs.items()}
    if problem.price_risk:
        table["risk"] = np.sqrt(problem.price_risk.variance(shares)).tolist()
    if problem.transient:  # last, so that a plan's other columns stand where they always do
        table["transient"] = table.pop("transient", [0.0] * problem.steps)
        table["price_after"] = expected_prices(problem, shares)[1].tolist()
    return table
