"""From an order and its fills to a review."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import Field

from blocksale.files import PriceFileError, Reading, Source
from blocksale.files.fills.placing import check_prices, placed, whole_shares
from blocksale.forecasts.from_fills import FillsReading
from blocksale.model.terms import BPS
from blocksale.reviews.expectation import expectation_of, verdict_on
from blocksale.reviews.market import market_of
from blocksale.reviews.result import Review, ReviewStep
from blocksale.schema.errors import refuse
from blocksale.schema.fields import Input, Schedule
from blocksale.schema.order import Order, problem_of
from blocksale.schema.request import Request
from blocksale.solver import solve

_FROM_THE_HISTORY = (
    "The arrival price is the plan's first price. If that is an earlier close, the shortfall holds "
    "the move since then, and the risk does not: set arrival_price to the price at the start."
)


class Reviewing(FillsReading):
    arrival_price: float | None = Field(
        None, ge=1e-9, le=1e12, description="The price to measure against. Default: the first."
    )


class _Plan(Input):
    schedule: Schedule


def review(
    request: Request | Mapping[str, Any],
    fills: Source,
    *,
    bars: Source | None = None,
    schedule: Sequence[int] | None = None,
    **options: Any,
) -> Review:
    """What a broker's fills cost, beside what the request's model expected of them.

    `fills`, and the market's `bars` of the same hours, are paths, bytes, open files or frames.
    `schedule` is the plan; by default the request is solved for it. `options` are `arrival_price`,
    `fills_timezone`, `timezone`, `security`, `sheet` and `day_first`. Fills that may be another
    order's raise a `PriceFileError`, whose `parameter` names the argument to look at.
    """
    order, reviewing = Request.model_validate(request), Reviewing(**options)
    plan = solve(order).schedule if schedule is None else schedule
    return make_review(order, plan, fills, bars, reviewing)


def make_review(
    order: Order, schedule: Any, source: Source, bars: Source | None, options: Reviewing
) -> Review:
    problem = problem_of(order)
    planned = _Plan(schedule=schedule).schedule
    if len(planned) != problem.steps:
        refuse(f"It has {len(planned):,} steps, but the request has {problem.steps:,}", "schedule")
    arrival = options.arrival_price or float(problem.prices[0])
    fills, places = placed(order, options.read(source, order, arrival), options.timezone)
    check_prices(order, fills, arrival, "arrival_price")
    if not fills.times:
        raise PriceFileError(" ".join(["The file holds no fills.", *fills.notes[1:]]), "fills")
    notes, warnings = fills.notes, fills.warnings
    if order.source and not options.arrival_price:
        notes.append(_FROM_THE_HISTORY)

    shares, prices = np.array(fills.shares), np.array(fills.prices)
    trades = np.bincount(places.steps, shares, problem.steps)
    values = np.bincount(places.steps, shares * prices, problem.steps)
    filled, average = float(trades.sum()), float(values.sum() / trades.sum())

    def cost_bps(price: float, against: float) -> float:
        return BPS * problem.side * (against - price) / against + 0.0  # never -0

    opportunity = vwap = None
    if bars is not None:
        reading = Reading(security=fills.security, day_first=options.day_first)
        market = market_of(bars, reading, order, arrival, options.timezone, warnings)
        unfilled = max(1 - filled / order.quantity, 0)
        opportunity, vwap = unfilled * cost_bps(market.last_price, arrival), market.vwap

    expected = expectation_of(problem, whole_shares(trades))
    steps = zip(order.timestamps or [], planned, trades.tolist(), values.tolist(), strict=True)
    return Review(
        security=fills.security,
        side=order.side,
        quantity=order.quantity,
        filled=filled,
        average_price=average,
        arrival_price=arrival,
        fees=sum(fills.fees),
        shortfall_bps=cost_bps(average, arrival),
        expected_bps=expected.cost_bps,
        impact_bps=expected.impact_bps,
        impact_scale=_impact_scale(order),
        risk_bps=expected.risk_bps,
        opportunity_bps=opportunity,
        vwap=vwap,
        vwap_slippage_bps=vwap and cost_bps(average, vwap),
        verdict=verdict_on(cost_bps(average, arrival), expected),
        notes=notes,
        warnings=warnings,
        steps=[
            ReviewStep(
                timestamp=time, planned=plan, filled=done, price=value / done if done else None
            )
            for time, plan, done, value in steps
        ],
    )


def _impact_scale(order: Order) -> float | None:
    """A forecast's source loses its scale when a stated impact replaces the model's."""
    if not (source := order.source):
        return 1.0
    is_replaced = source.history_volume and source.impact_scale is None
    return None if is_replaced else source.impact_scale or 1.0
