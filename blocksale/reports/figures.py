"""A schedule's figures, measured against the notional: the block at the arrival price."""

from blocksale.model.arrays import Floats, Ints
from blocksale.model.problem import Problem
from blocksale.model.terms import BPS
from blocksale.schema.result import Costs


def costs_by_step(problem: Problem, schedule: Ints) -> dict[str, Floats]:
    """The parts of the implementation shortfall, at each step."""
    timing = problem.side * (problem.prices[0] - problem.prices) * schedule + 0.0  # never -0
    return {"timing": timing} | {cost.name: cost.cost(schedule) for cost in problem.costs}


def costs_of(problem: Problem, schedule: Ints) -> Costs:
    parts = costs_by_step(problem, schedule)
    return Costs(**{name: float(costs.sum()) for name, costs in parts.items()})


def shortfall_bps(problem: Problem, proceeds: float) -> float:
    return in_bps(problem, problem.side * problem.notional - proceeds)


def in_bps(problem: Problem, amount: float) -> float:
    return BPS * amount / problem.notional
