"""A schedule's figures, measured against the notional: the block at the arrival price."""

from blocksale.model.arrays import Floats, Ints
from blocksale.model.pricing import Pricing
from blocksale.model.problem import Problem
from blocksale.model.terms import BPS
from blocksale.schema.result import Costs


def costs_by_step(problem: Problem, pricing: Pricing) -> dict[str, Floats]:
    """The parts of the implementation shortfall at each step, but for costs that do not apply."""
    trades = pricing.trades
    timing = problem.side * (problem.prices[0] - problem.prices) * trades + 0.0  # never -0
    paid = {cost.name: cost.paid(each, trades) for cost, each in pricing.per_share.items()}
    return {"timing": timing} | paid


def costs_of(problem: Problem, pricing: Pricing) -> Costs:
    parts = {cost.name: 0.0 for cost in problem.costs}
    parts |= {name: float(each.sum()) for name, each in costs_by_step(problem, pricing).items()}
    return Costs(**parts)


def shortfall_bps(problem: Problem, proceeds: float) -> float:
    return in_bps(problem, problem.side * problem.notional - proceeds)


def in_bps(problem: Problem, amount: float) -> float:
    return BPS * amount / problem.notional


def risk_bps(problem: Problem, risk: float | None) -> float | None:
    return None if risk is None else in_bps(problem, risk)


def cost_at_risk_bps(
    problem: Problem, proceeds: float, risk: float | None, quantile: float
) -> float | None:
    if risk is None:
        return None
    return shortfall_bps(problem, proceeds) + quantile * in_bps(problem, risk)


def expected_prices(problem: Problem, schedule: Ints) -> tuple[Floats, Floats]:
    """The market's price just before and just after each step's trade, as the order pushes it."""
    before = after = problem.prices
    for cost in problem.costs:
        if pushes := cost.displacement(schedule):
            before, after = before - problem.side * pushes[0], after - problem.side * pushes[1]
    return before, after
