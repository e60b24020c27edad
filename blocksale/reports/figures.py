"""A schedule's figures, measured against the block's value at the first price."""

import numpy as np

from blocksale.model.arrays import Floats, Ints
from blocksale.model.costs import BPS
from blocksale.model.problem import Problem
from blocksale.schema.result import Costs


def costs_by_step(problem: Problem, schedule: Ints) -> dict[str, Floats]:
    """Each field of `Costs`, at each step."""
    shares = schedule.astype(np.float64)
    return {
        "timing": problem.side * (problem.prices[0] - problem.prices) * shares + 0.0,  # never -0
        "permanent": problem.lasting_impact(schedule) * shares,
        "temporary": problem.speed.per_share(shares) * shares,
        "spread": problem.spreads * shares,
        "fees": problem.fee * np.sign(shares),
    }


def costs_of(problem: Problem, schedule: Ints) -> Costs:
    parts = costs_by_step(problem, schedule)
    return Costs(**{name: float(costs.sum()) for name, costs in parts.items()})


def shortfall_bps(problem: Problem, proceeds: float) -> float:
    return in_bps(problem, problem.side * problem.face_value - proceeds)


def in_bps(problem: Problem, amount: float) -> float:
    return BPS * amount / problem.face_value
