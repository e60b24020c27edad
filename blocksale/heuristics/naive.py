"""Schedules that look at no price, each as near as the limits allow."""

import numpy as np

from blocksale.model.arrays import Ints, has_any
from blocksale.model.problem import Problem


def uniform(problem: Problem) -> Ints:
    return problem.limits.even_schedule.copy()


def fire_sale(problem: Problem) -> Ints:
    return problem.limits.nearest(np.full(problem.steps, np.inf))


def vwap(problem: Problem) -> Ints | None:
    if problem.volumes is None or not has_any(problem.volumes):
        return None
    return problem.limits.in_proportion(problem.volumes)
