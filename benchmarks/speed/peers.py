"""Other ways to solve the same request."""

import time
from typing import NamedTuple

import nlopt
import numba
import numpy as np
import pyscipopt

from blocksale import Request
from blocksale.arrays import Floats
from blocksale.ascent import value_and_gradient
from blocksale.order import problem_of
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
        value, gradient[:], _ = value_and_gradient(problem, fractions * quantity)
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
    """SCIP on the rational penalty, with whole trades. It gives bounds too."""
    problem = problem_of(Request.model_validate(request))
    quantity, scale = problem.quantity, problem.curve.eta * problem.quantity
    started = time.perf_counter()
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": time_limit, "limits/gap": 1e-9})
    trades = [model.addVar(vtype="I", ub=quantity) for _ in range(problem.steps)]
    sold, earnings = 0, []  # as fractions of the block, which keeps the coefficients moderate
    for price, depth, trade in zip(problem.prices, problem.depths, trades, strict=True):
        before, sold, g, cost = sold, model.addVar(ub=1), model.addVar(ub=1), model.addVar(ub=1)
        model.addCons(quantity * (sold - before) == trade)
        model.addCons(g >= 1 - (1 + scale * sold) ** -1)
        model.addCons(cost >= g * trade / quantity)
        earnings.append(price * (sold - before) - depth * cost)
    model.addCons(pyscipopt.quicksum(trades) == quantity)
    model.setObjective(pyscipopt.quicksum(earnings), "maximize")
    model.optimize()
    seconds = time.perf_counter() - started
    schedule = [round(model.getVal(trade)) for trade in trades] if model.getNSols() else [0]
    return Answer(seconds, problem.proceeds(np.array(schedule)), model.getDualbound() * quantity)
