"""The kernels of the interior point, against differences and dense linear algebra."""

import random

import numpy as np
import pytest

from blocksale.continuous import newton, relaxations
from blocksale.continuous.costs import costs_of
from blocksale.continuous.derivatives import differentiate
from blocksale.continuous.types import Derivatives, Factorisation
from blocksale.continuous.workspace import Workspace, iterate_in
from blocksale.model.corridor import Corridor
from blocksale.model.shapes import shape_of
from tests import naive
from tests.blocksale.checks import run_of


@pytest.mark.parametrize("kind", ["rational", "sqrt", "arctan", "power"])
@pytest.mark.parametrize("execution", ["instant", "even"])
def test_a_step_is_newtons_by_the_differences_of_the_naive_objective(kind, execution):
    rng = random.Random(kind)
    request = {"prices": [50, 49.9, 50.2, 50.1, 50], "quantity": 1000, "already_sold": 70}
    request |= {"penalty": {"kind": kind}, "impact_bps": 40, "execution": execution}
    request |= {"volatility_bps": [30, 10, 0, 90, 20], "risk_aversion": 1e-2}
    request["temporary_impact"] = {"bps": 60, "shares": 200, "exponent": 0.6}
    request["transient_impact"] = {"bps": 80, "shares": 500, "half_life": [1, 0, 3, 0.5, 2]}
    run = run_of(request)
    problem, trades = run.problem, np.array([rng.uniform(100, 300) for _ in range(5)])
    trades *= 1000 / trades.sum()

    def earned(move):
        return naive.objective(request, trades + move)

    moves = (np.eye(5) - np.eye(5)[-1])[:-1] / 4
    gradient = [(earned(a) - earned(-a)) / 2 for a in moves]
    hessian = [
        [(earned(a + b) - earned(a - b) - earned(b - a) + earned(-a - b)) / 4 for a in moves]
        for b in moves
    ]
    shape, corridor = shape_of(problem), Corridor.of(problem.limits)
    hull = relaxations.convex_hull(problem, shape, run.schedule, corridor)
    costs = costs_of([problem], [shape], problem.risk_weights)
    at = iterate_in(Workspace.of(costs, hull)).at
    differentiate(costs, hull, trades[None], np.full(5, -49.0), at)
    by_step = at.trade_hessian, at.cross_hessian, at.unfaded_hessian, costs.retention
    found = step_of(at.hessian, at.gradient, *by_step, at.shortages[0])
    wanted = -np.linalg.solve(hessian, gradient) @ moves
    assert found[0] == pytest.approx(wanted, rel=1e-3, abs=1e-2)


def step_of(hessian, gradient, trade, cross, unfaded, retention, shortage):
    parts, steps = len(hessian) - 1, len(trade)
    at = Derivatives(trade, np.array([shortage]), trade, gradient, hessian, trade, cross, unfaded)
    factors = Factorisation(np.zeros((parts, steps)), *np.zeros((10, steps)))
    moves = np.zeros_like(gradient)
    newton.factorise(at, hessian, retention, factors)
    newton.solve(at, retention, factors, gradient, at.shortages, moves, np.zeros(steps))
    return moves


@pytest.mark.parametrize("steps", [1, 2, 30])
@pytest.mark.parametrize("parts", [1, 2])
@pytest.mark.parametrize("fades", [False, True])
def test_the_moves_are_those_of_the_dense_system(steps, parts, fades):
    rng = np.random.default_rng(steps)
    gradient, hessian = rng.normal(size=(parts + 1, steps)), rng.lognormal(0, 2, (parts + 1, steps))
    hessian[:-1, 1:-1:3] = 1e9  # steps that a limit holds
    rho, unfaded, retention = rng.random((3, steps))
    hessian[-1, :-1] += 2 * rho[1:]
    moves = step_of(hessian, gradient, 2 / 3 * rho, rho, fades * unfaded, retention, 0.7)

    x = np.hstack([np.eye(steps)] * parts)
    y, j = np.tri(steps) @ x, x.copy()
    for t in range(1, steps):
        j[t] += retention[t - 1] * j[t - 1]
    cross = x.T * rho @ (y - x)
    matrix = np.diag(hessian[:-1].ravel()) + x.T * (2 / 3 * rho) @ x + y.T * hessian[-1] @ y
    matrix += cross + cross.T + fades * j.T * unfaded @ j
    system = np.block([[matrix, y[-1:].T], [y[-1:], np.zeros((1, 1))]])
    wanted = np.linalg.solve(system, np.append(gradient[:-1].ravel() + gradient[-1] @ y, 0.7))[:-1]
    assert moves.ravel() == pytest.approx(np.append(wanted, y @ wanted), rel=1e-6, abs=1e-12)


@pytest.mark.parametrize(("middle", "is_saddle"), [(1.0, True), (1e9, False)])
def test_a_negative_hessian_counts_as_0_unless_a_held_step_ties_it_to_a_larger(middle, is_saddle):
    def moves_with(first):
        hessian, zeros = np.array([[1, middle, 1], [first, 6, 0]]), np.zeros(3)
        return step_of(hessian, np.ones((2, 3)), zeros, zeros, zeros, zeros, 0.0)

    assert np.allclose(moves_with(-5.0), moves_with(0.0)) == is_saddle
