"""Turning a basket's finished runs into its result."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from blocksale.baskets.orders import by_security
from blocksale.baskets.request import Basket, correlation_of
from blocksale.baskets.result import (
    BasketBenchmark,
    BasketBenchmarks,
    BasketFrontierPoint,
    BasketModel,
    BasketResult,
    OrderResult,
)
from blocksale.model.arrays import Floats, Ints
from blocksale.model.terms import BPS
from blocksale.provers.tangents.portfolio import Portfolio
from blocksale.reports.notes import STOPS, order_doubts, tradeoff_notes
from blocksale.schema.aversion import USUAL_CONFIDENCE, quantile_of
from blocksale.schema.result import Costs, StoppedBy
from blocksale.tradeoffs.explorer import Solved

_PARTS = list(Costs.model_fields)


def report(
    basket: Basket,
    plan: Solved[Portfolio],
    separate: Solved[Portfolio],
    vwap: Ints | None,
    points: list[Solved[Portfolio]],
    stopped_by: StoppedBy,
    seconds: float,
) -> BasketResult:
    run, portfolio = plan.run, plan.run.problem
    pricing = _Pricing(basket, portfolio)
    costs = pricing.costs(run.schedule)
    figures = pricing.figures(run.schedule, costs)

    def benchmark(schedules: Ints) -> BasketBenchmark:
        own = pricing.figures(schedules, pricing.costs(schedules))
        gain = pricing.charged_bps(own) - pricing.charged_bps(figures)
        return BasketBenchmark(**own, gain_bps=gain, schedules=schedules.tolist())

    frontier = [
        BasketFrontierPoint(
            **pricing.figures(each.run.schedule, pricing.costs(each.run.schedule)),
            risk_aversion=each.aversion,
            gap=each.run.gap,
            stopped_by=each.ended,
            schedules=each.run.schedule.tolist(),
        )
        for each in points
    ]
    doubts = list(_doubts(basket, plan, separate))
    has_risk = figures["risk"] is not None
    return BasketResult(
        **figures | {"proceeds": portfolio.proceeds(run.schedule)},
        lower_bound=run.lower_bound,
        upper_bound=run.upper_bound,
        gap=run.gap,
        optimal=run.gap <= basket.options.gap,
        stopped_by=stopped_by,
        seconds=seconds,
        notional=portfolio.notional,
        model=BasketModel(
            risk_aversion=portfolio.risk_aversion if has_risk else None,
            confidence=(basket.confidence or USUAL_CONFIDENCE) if has_risk else None,
        ),
        notes=[
            *doubts,
            *_notes(basket, plan),
            *tradeoff_notes(frontier, basket.options.frontier or 0, [], basket.options.gap),
            *dict.fromkeys(run.notes),
        ],
        warnings=[*_warnings_of_sources(basket), *doubts],
        orders=[
            OrderResult(
                security=given.security,
                side=given.side,
                notional=order.notional,
                schedule=schedule,
                proceeds=order.side * order.notional - sum(parts),
                costs=Costs(**dict(zip(_PARTS, parts, strict=True))),
                shortfall_bps=BPS * sum(parts) / order.notional,
            )
            for given, order, schedule, parts in zip(
                basket.orders, portfolio.orders, run.schedule.tolist(), costs.tolist(), strict=True
            )
        ],
        benchmarks=BasketBenchmarks(
            separate=benchmark(separate.run.schedule),
            vwap=None if vwap is None else benchmark(vwap),
        ),
        frontier=frontier or None,
    )


class _Pricing:
    def __init__(self, basket: Basket, portfolio: Portfolio) -> None:
        self._portfolio, self._quantile = portfolio, quantile_of(basket)
        self._signed_prices = portfolio.stack.signed_prices

    def costs(self, schedules: Ints) -> Floats:
        """A row for each order, and a column for each part of its shortfall."""
        parts, prices = self._portfolio.stack.costs(schedules), self._signed_prices
        parts["timing"] = ((prices[:, :1] - prices) * schedules).sum(axis=1) + 0.0  # never -0
        return np.column_stack([parts[name] for name in _PARTS])

    def figures(self, schedules: Ints, costs: Floats) -> dict[str, Any]:
        """The fields of `Figures`."""
        portfolio, shortfall = self._portfolio, float(costs.sum())
        exposures = self._signed_prices * portfolio.left(schedules)[:, 1:]
        risk, in_bps = portfolio.risk(schedules), BPS / portfolio.notional
        return {
            "proceeds": (self._signed_prices[:, :1] * portfolio.quantities).sum() - shortfall,
            "shortfall_bps": in_bps * shortfall,
            "costs": dict(zip(_PARTS, costs.sum(axis=0).tolist(), strict=True)),
            "risk": risk,
            "risk_bps": risk and in_bps * risk,
            "cost_at_risk_bps": None
            if risk is None
            else in_bps * (shortfall + self._quantile * risk),
            "net_exposure": (exposures.sum(axis=0) + 0.0).tolist(),  # never -0
        }

    def charged_bps(self, figures: dict[str, Any]) -> float:
        """The expected cost plus the charge for risk."""
        charge = self._portfolio.risk_aversion * (figures["risk"] or 0.0) ** 2
        return float(figures["shortfall_bps"] + BPS * charge / self._portfolio.notional)


def _warnings_of_sources(basket: Basket) -> list[str]:
    each = by_security((o.security, o.source.warnings) for o in basket.orders if o.source)
    return [*(basket.source.warnings if basket.source else ()), *each]


def _doubts(basket: Basket, plan: Solved[Portfolio], separate: Solved[Portfolio]) -> Iterator[str]:
    run = plan.run
    each = map(order_doubts, basket.orders, run.problem.orders, run.schedule)
    yield from by_security(zip((order.security for order in basket.orders), each, strict=True))
    is_stated = basket.correlation or basket.factor_loadings
    if len(basket.orders) > 1 and basket.orders[0].volatility_bps is not None and not is_stated:
        yield (
            "No correlation was given, so the prices are taken to move independently, which can "
            "misstate the risk badly: add correlation or factor_loadings."
        )
    if plan.ended != "finished":
        yield f"{STOPS[plan.ended]}. No plan is over {BPS * run.gap:.3g} bps better than this."
    if separate.run is not run and separate.ended != "finished":
        yield (
            "The search for the separate plans was cut short, so that benchmark may be up to "
            f"{BPS * separate.run.gap:.3g} bps from what it stands for."
        )


def _notes(basket: Basket, plan: Solved[Portfolio]) -> Iterator[str]:
    yield from correlation_of(basket)[1]
    run = plan.run
    if plan.ended == "finished" and run.gap > basket.options.gap and not run.proof_broke:
        yield (
            "The proof could not be narrowed further, as happens with few lots, fees or least "
            f"trades. No plan is over {BPS * run.gap:.3g} bps better than this."
        )
