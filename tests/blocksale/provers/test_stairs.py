"""Tables with stairs: the exact recurrence, and ladders at a desk's size."""

import math

import numpy as np
import pytest

from blocksale import solve
from blocksale.provers.graded import bounds as graded
from blocksale.provers.stairs.bounds import stair_bounds, stairs_of
from tests import naive
from tests.blocksale.checks import assert_honest, milestone_cases, noise, run_of, signed_cases
from tests.blocksale.rare_paths import small_order


def tables():
    drawn = (small_order(seed) for seed in range(500))
    cases = [*drawn, *signed_cases(600, limited=True), *milestone_cases()]
    return [(r, best) for r, best in cases if best > -math.inf and r["penalty"]["kind"] == "table"]


def test_the_recurrence_finds_the_optimum_and_bounds_it():
    for request, optimum in tables():
        run, slack = run_of(request), noise(request, optimum)
        [bound] = stair_bounds(run, stairs_of(run.problem), run.problem.limits.corridor)
        assert run.lower_bound == pytest.approx(optimum, abs=1000 * slack, rel=0), request
        assert optimum - slack <= bound <= optimum + 1000 * slack, request


def test_each_stair_has_the_g_of_all_its_lots():
    for request, _ in tables():
        problem = run_of(request).problem
        stairs, lots = stairs_of(problem), np.arange(problem.limits.whole_lots + 1)
        g = stairs[np.searchsorted(stairs[:, 0], lots, "right") - 1, 1]
        assert g == pytest.approx(naive.penalty(request)(lots * problem.limits.lot), abs=1e-11)


def ladder(steps, seed=0):
    """Six stairs, on prices that move by whole ticks."""
    rng, rung = np.random.default_rng(seed), 313_555
    points = [[k * rung + up, 0.18 * (k - 1 + up)] for k in range(1, 6) for up in (0, 1)]
    return {
        "prices": (100 + rng.normal(0, 0.005, steps).cumsum()).round(2).tolist(),
        "volumes": (rng.lognormal(0, 0.6, steps) * 4e7 / steps).round().tolist(),
        "quantity": 1_787_263,
        "impact_bps": 150,
        "penalty": {"kind": "table", "points": [[0, 0], *points, [1_787_263, 0.9]]},
    }


@pytest.mark.parametrize("limits", [{"min_per_step": 1500}, {"max_participation": 0.1}], ids=str)
def test_the_grid_alone_proves_the_same_optimum_of_a_ladder(monkeypatch, limits):
    request = ladder(300) | limits
    monkeypatch.setattr(graded, "_WIDE_ROW", 0)
    exact = solve(request)
    monkeypatch.setattr(graded, "_WIDE_ROW", math.inf)
    by_grid = solve(request)
    assert_honest(request, exact)
    assert exact.optimal
    assert by_grid.optimal
    assert max(exact.lower_bound, by_grid.lower_bound) <= min(
        exact.upper_bound, by_grid.upper_bound
    )


@pytest.mark.parametrize("limits", [{"min_per_step": 536}, {"max_participation": 0.1}], ids=str)
def test_a_long_ladder_is_proved_in_little_work_and_memory(limits):
    checks = []
    assert solve(ladder(1000) | limits, on_progress=checks.append, memory_mb=16).optimal
    assert len(checks) < 500


def test_rows_that_outgrow_the_memory_give_no_bound():
    run = run_of(ladder(300) | {"max_participation": 0.1})
    run.memory_bytes = 20_000
    assert not list(stair_bounds(run, stairs_of(run.problem), run.problem.limits.corridor))


def test_a_long_slope_is_left_to_the_grid():
    penalty = {"kind": "table", "points": [[0, 0], [10**6, 0.5]]}
    order = {"prices": [100] * 50, "quantity": 10**6, "penalty": penalty}
    assert stairs_of(run_of(order).problem) is None
