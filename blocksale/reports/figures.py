"""A schedule's figures, measured against the block's value at the first price."""

import numpy as np

from blocksale.model.arrays import Ints
from blocksale.model.costs import BPS
from blocksale.model.problem import Problem
from blocksale.schema.result import Costs


def costs_of(problem: Problem, schedule: Ints) -> Costs:
    per_share = {
        "timing": problem.side * (problem.prices[0] - problem.prices),
        "permanent": problem.lasting_impact(schedule),
        "temporary": problem.speed.per_share(schedule),
        "spread": problem.spreads,
    }
    shares = schedule.astype(np.float64)
    parts = {name: float((cost * shares).sum()) + 0.0 for name, cost in per_share.items()}  # no -0
    return Costs(**parts, fees=problem.fee * np.count_nonzero(schedule))


def average_price(problem: Problem, proceeds: float) -> float:
    return problem.side * proceeds / problem.quantity


def shortfall_bps(problem: Problem, proceeds: float) -> float:
    return BPS * (problem.side - proceeds / problem.quantity / float(problem.prices[0]))


def in_bps(problem: Problem, amount: float) -> float:
    return BPS * amount / problem.quantity / float(problem.prices[0])
