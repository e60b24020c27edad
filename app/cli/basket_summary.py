"""A basket's result in a few lines, for a person."""

from collections.abc import Iterator

import numpy as np

from app.cli.summary import lines, parts_of
from app.cli.tables import frontier_lines
from blocksale import Basket, BasketResult
from blocksale.baskets.result import Figures
from blocksale.model.terms import BPS
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.timeline import Timeline

_LISTED_ORDERS = 10
_LISTED_TIMES = 6


def basket_summary(basket: Basket, result: BasketResult) -> str:
    timeline = timeline_of(basket.orders[0])
    rivals = {"Separate plans": result.benchmarks.separate, "VWAP": result.benchmarks.vwap}
    plans: dict[str, Figures] = {"This plan": result} | {k: v for k, v in rivals.items() if v}
    parts = [
        *_figures(plans, result),
        "",
        *lines(_outcome(basket, result, timeline)),
        *_exposures(plans, result, timeline),
        *_orders(result, timeline),
        *frontier_lines(result.frontier or []),
    ]
    return "\n".join(parts)


def _figures(plans: dict[str, Figures], result: BasketResult) -> Iterator[str]:
    """The last column is what the plan makes least."""
    aversion = result.model.risk_aversion or 0.0
    heads = f"{'In bps':<15}{'expected cost':>14}{'risk':>10}{'cost at risk':>14}"
    yield heads + "   cost + charge for risk" * bool(aversion)
    for name, plan in plans.items():
        charged = plan.shortfall_bps + aversion * (plan.risk or 0) * (plan.risk_bps or 0)
        figures = (plan.shortfall_bps, plan.risk_bps, plan.cost_at_risk_bps)
        cost, risk, at_risk = ("unknown" if x is None else f"{x:z,.2f}" for x in figures)
        yield f"{name:<15}{cost:>14}{risk:>10}{at_risk:>14}" + f"{charged:z25,.2f}" * bool(aversion)


def _outcome(basket: Basket, result: BasketResult, timeline: Timeline) -> Iterator[tuple[str, str]]:
    sides = []
    for side in ("sell", "buy"):
        if values := [order.notional for order in result.orders if order.side == side]:
            sides.append(f"{len(values):,} to {side} for {sum(values):,.0f}")
    yield "Orders", f"{' and '.join(sides)}; bps are of the gross {result.notional:,.0f}"
    yield "Steps", f"{len(timeline):,}" + f" from {timeline}" * timeline.timed
    yield "Expected cost", f"{result.shortfall_bps * result.notional / BPS:z,.2f}"
    if parts := parts_of(result.costs, result.notional):
        yield "Cost's parts", parts
    if aversion := result.model.risk_aversion:
        why = f", for {basket.urgency} urgency" if basket.urgency else ""
        why += f", for a confidence of {basket.confidence:g}" if basket.confidence else ""
        yield "Risk aversion", f"{aversion:.3g}{why}"
    net = ", net of risk" if aversion else ""
    rivals = {"separate plans": result.benchmarks.separate, "VWAP": result.benchmarks.vwap}
    gains = [f"{rival.gain_bps:+z,.2f} bps over {name}" for name, rival in rivals.items() if rival]
    yield "Gain", ", ".join(gains) + net
    verdict = "proved optimal" if result.optimal else "not proved optimal"
    proof = f"gap {result.gap:.1e}, {verdict} in {result.seconds:.3f} s"
    yield "Upper bound", f"{result.upper_bound:,.2f}{net} ({proof})"


def _exposures(
    plans: dict[str, Figures], result: BasketResult, timeline: Timeline
) -> Iterator[str]:
    yield "\nNet exposure: still to sell, less still to buy"
    yield " " * 17 + "".join(f"{name:>16}" for name in plans)
    start = sum(order.notional * (1 if order.side == "sell" else -1) for order in result.orders)
    yield f"{'at the start':<17}" + f"{start:z16,.0f}" * len(plans)
    steps = np.linspace(0, len(timeline), _LISTED_TIMES + 1).round().astype(int)[1:-1]
    for step in np.unique(steps[(steps > 0) & (steps < len(timeline))] - 1).tolist():
        exposures = "".join(f"{plan.net_exposure[step]:z16,.0f}" for plan in plans.values())
        yield f"{timeline.end_of(step):<17}{exposures}"


def _orders(result: BasketResult, timeline: Timeline) -> Iterator[str]:
    costliest = sorted(result.orders, key=lambda order: -order.shortfall_bps * order.notional)
    width = max(15, *(len(order.security) + 1 for order in costliest[:_LISTED_ORDERS]))
    heads = f"{'shares':>17}{'cost':>14}{'its bps':>9}"
    yield f"\n{'Costliest first':<{width}}{heads}   25%, 50%, 75% and all done by"
    for order in costliest[:_LISTED_ORDERS]:
        done = np.cumsum(order.schedule)
        reached = done.searchsorted(done[-1] * np.array([0.25, 0.5, 0.75, 1])).tolist()
        cost = order.shortfall_bps * order.notional / BPS
        figures = f"{f'{order.side} {done[-1]:,}':>17}{cost:z14,.0f}{order.shortfall_bps:z9,.2f}"
        yield f"{order.security:<{width}}{figures}   {', '.join(map(timeline.end_of, reached))}"
    more = len(costliest) - _LISTED_ORDERS
    yield f"And {more:,} more. " * (more > 0) + "--csv writes every order's schedule."
