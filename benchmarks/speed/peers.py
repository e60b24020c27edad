"""Other ways to solve the same request."""

import time
from itertools import pairwise
from typing import NamedTuple

import nlopt
import numba
import numpy as np
import pyscipopt

from blocksale import Request
from blocksale.heuristics.ts2 import value_and_gradient
from blocksale.model.arrays import Floats
from blocksale.schema.order import problem_of
from tests.harness import Json


class Answer(NamedTuple):
    seconds: float
    proceeds: float
    upper_bound: float | None = None


def ccsaq(request: Json) -> Answer:
    """NLopt on the continuous problem, from the uniform sale. It proves nothing."""
    problem = problem_of(Request.model_validate(request))
    quantity = problem.quantity

    def objective(fractions: Floats, gradient: Floats) -> float:
        value, gradient[:] = value_and_gradient(problem, fractions * quantity)
        return value / quantity

    def oversold(fractions: Floats, gradient: Floats) -> float:  # CCSAQ takes no equality
        gradient[:] = 1
        return float(fractions.sum() - 1)

    started = time.perf_counter()
    optimiser = nlopt.opt(nlopt.LD_CCSAQ, problem.steps)
    optimiser.set_max_objective(objective)
    optimiser.add_inequality_constraint(oversold, 1e-10)
    optimiser.set_lower_bounds(0.0)
    optimiser.set_upper_bounds(1.0)
    optimiser.set_ftol_rel(1e-12)
    fractions = optimiser.optimize(np.full(problem.steps, 1 / problem.steps))
    seconds = time.perf_counter() - started
    return Answer(seconds, problem.proceeds(problem.limits.in_proportion(fractions)))


def quadratic_recurrence(request: Json) -> Answer:
    """The paper's exact method, compiled. It leaves out the recovery of the schedule."""
    problem = problem_of(Request.model_validate(request))
    started = time.perf_counter()
    g = problem.curve.at(np.arange(problem.quantity + 1))
    optimum = _every_pair(problem.prices, problem.depths, g)
    return Answer(time.perf_counter() - started, optimum, optimum)


@numba.njit("float64(float64[::1], float64[::1], float64[::1])")
def _every_pair(prices: Floats, depths: Floats, g: Floats) -> float:
    values = np.full(len(g), -np.inf)
    values[0] = 0.0
    for t in range(len(prices)):
        for sold in range(len(g) - 1, 0, -1):
            price, best = prices[t] - depths[t] * g[sold], values[sold]
            for before in range(sold):
                best = max(best, values[before] + price * (sold - before))
            values[sold] = best
    return values[-1]


def scip(request: Json, time_limit: float) -> Answer:
    """SCIP on the rational penalty. It gives bounds too.

    With w = 1 + eta * y, a step earns (p - c) x + c / eta * (1 - w_before / w_after). SCIP bounds
    this form more tightly than the plain one.
    """
    problem = problem_of(Request.model_validate(request))
    quantity, eta = problem.quantity, problem.curve.eta
    started = time.perf_counter()
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": time_limit, "limits/gap": 1e-9})
    sold = [model.addVar(vtype="I", ub=quantity) for _ in range(problem.steps - 1)]
    earnings = []
    for t, (before, after) in enumerate(pairwise([0, *sold, quantity])):
        ratio, price, depth = model.addVar(ub=1), problem.prices[t], problem.depths[t]
        model.addCons(after - before >= 0)
        model.addCons(ratio * (1 + eta * after) >= 1 + eta * before)
        earnings.append((price - depth) * (after - before) + depth / eta * (1 - ratio))
    model.setObjective(pyscipopt.quicksum(earnings), "maximize")
    model.optimize()
    seconds, proceeds = time.perf_counter() - started, 0.0
    if model.getNSols():
        proceeds = problem.proceeds(np.diff([0, *(round(model.getVal(y)) for y in sold), quantity]))
    return Answer(seconds, proceeds, model.getDualbound())
