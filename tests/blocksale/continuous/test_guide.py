"""The interior point is the optimum where that is known."""

import numpy as np
import pytest

from blocksale.continuous.guide import Guide
from blocksale.model.corridor import Corridor
from tests.blocksale.checks import run_of

ORDER = {"prices": [50.0] * 40, "quantity": 10**9, "impact_bps": 0, "volatility_bps": 30}
ORDER["temporary_impact"] = {"bps": 20, "shares": 10**7, "exponent": 1}


def point_of(request):
    run = run_of(request)
    return run.problem, Guide(run, 1e-12).relaxed_optimum(Corridor.of(run.problem.limits))


def test_it_is_almgren_and_chrisss_hyperbolic_sine():
    problem, point = point_of(ORDER | {"risk_aversion": 1e-8})
    kappa = np.arccosh(1 + problem.risk_weights[0] / problem.temporary.weights[0] / 2)
    left = np.sinh(kappa * np.arange(40, -1, -1)) / np.sinh(kappa * 40)
    assert point.has_settled
    assert point.trades == pytest.approx(-(10**9) * np.diff(left), rel=1e-6)


def test_a_milestone_pulls_by_the_difference_of_the_marginal_costs_on_its_sides():
    problem, point = point_of(ORDER | {"min_done": [None] * 9 + [6 * 10**8] + [None] * 30})
    assert point.trades == pytest.approx([6e7] * 10 + [4e8 / 30] * 30, rel=1e-6)
    pull = 2 * problem.temporary.weights[0] * (6e7 - 4e8 / 30)
    assert point.multipliers == pytest.approx([0] * 9 + [pull] + [0] * 30, rel=1e-5)


def test_polishing_ends_a_trade_on_the_foot_of_a_stair():
    points = [[0, 0], [410, 0], [411, 0.5], [1000, 0.5]]
    request = {"prices": [50.0] * 10, "quantity": 1000, "impact_bps": 100}
    request |= {"penalty": {"kind": "table", "points": points}}
    run = run_of(request | {"temporary_impact": {"bps": 10, "shares": 100}})
    Guide(run, 1e-9).polish(run.schedule)
    assert run.schedule.cumsum()[3] == 410


def test_steps_that_rest_pick_up_no_share_of_a_huge_block():
    request = {"prices": [99, 101, 100, 101.5] * 5, "quantity": 10**12, "impact_bps": 90}
    request |= {"fee_per_trade": 1e11, "max_per_step": 3 * 10**11}
    run, pattern = run_of(request), np.array([0, 0, 0, 2 * 10**11] * 5)
    Guide(run, 1e-9).polish(pattern)
    assert np.array_equal(run.schedule > 0, pattern > 0)
    assert run.lower_bound > run.problem.objective(pattern)
