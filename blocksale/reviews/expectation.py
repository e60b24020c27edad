"""What the model expects of trades that were really made, and whether they bear it out."""

from dataclasses import replace
from typing import NamedTuple

from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem
from blocksale.model.terms import BPS
from blocksale.reports.figures import costs_of

Z_95 = 1.96
_IMPACTS = ("permanent", "temporary", "transient")


class Expectation(NamedTuple):
    """In basis points of the traded shares at the request's first price."""

    cost_bps: float
    impact_bps: float
    risk_bps: float | None


def expectation_of(problem: Problem, trades: Ints) -> Expectation:
    """Shares that were never traded bear no part of the fills' risk."""
    filled = int(trades.sum())
    to_bps = BPS / (filled * float(problem.prices[0]))
    costs = dict(costs_of(problem, problem.pricing(trades)))
    if problem.price_risk:
        problem = replace(problem, price_risk=replace(problem.price_risk, quantity=filled))
    risk = problem.risk(trades)
    return Expectation(
        cost_bps=to_bps * (sum(costs.values()) - costs["fees"]),
        impact_bps=to_bps * sum(costs[name] for name in _IMPACTS),
        risk_bps=None if risk is None else to_bps * risk,
    )


def verdict_on(shortfall_bps: float, expected: Expectation) -> str:
    excess, risk = shortfall_bps - expected.cost_bps, expected.risk_bps
    said = (
        f"The fills {'cost' if shortfall_bps >= 0 else 'gained'} {abs(shortfall_bps):.1f} bps "
        f"against the arrival price, where the model expected a cost of {expected.cost_bps:.1f}. "
        f"That is {abs(excess):.1f} bps {'worse' if excess > 0 else 'better'}"
    )
    if not risk:
        cause = "has no volatility" if risk is None else "gives these fills no risk"
        return f"{said}. The request {cause}, so it cannot tell whether that is chance."
    judgement = "within what" if abs(excess) <= Z_95 * risk else "more than"
    return (
        f"{said}, which is {judgement} the risk explains: the price's own moves stay within "
        f"{Z_95 * risk:.1f} bps either way in 19 of 20 such orders."
    )
