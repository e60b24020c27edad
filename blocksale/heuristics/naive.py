"""Schedules that look at no price, each as near as the limits allow."""

import math

from blocksale.model.arrays import Ints, filled, has_any
from blocksale.model.problem import Problem


def uniform(problem: Problem) -> Ints:
    return problem.limits.even_schedule.copy()


def fire_sale(problem: Problem) -> Ints:
    return problem.limits.nearest(filled(problem.steps, math.inf))


def vwap(problem: Problem) -> Ints | None:
    if problem.volumes is None or not has_any(problem.volumes):
        return None
    return problem.limits.in_proportion(problem.volumes)
