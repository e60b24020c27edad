"""Schedules that look at no price, each as near as the limits allow."""

import numpy as np

from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem


def uniform(problem: Problem) -> Ints:
    return problem.limits.even_schedule.copy()


def fire_sale(problem: Problem) -> Ints:
    return problem.limits.nearest(np.full(problem.steps, problem.quantity))


def vwap(problem: Problem) -> Ints | None:
    if problem.volumes is None or not problem.volumes.any():
        return None
    return problem.limits.in_proportion(problem.volumes)
