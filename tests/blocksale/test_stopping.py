"""Whenever a solve is stopped, it gives an allowed schedule and true bounds, and says why."""

import itertools
import tracemalloc

import pytest

from blocksale import Request, simulate_prices, solve
from tests.blocksale.checks import NOISE, assert_honest

ORDER = {"prices": simulate_prices(60, sigma=0.05), "quantity": 90_001, "max_per_step": 9000}
SEARCHES = ["certified", "exact", "ts1", "ts2", "funnel", "ils"]


@pytest.fixture(scope="module")
def optimum():
    return solve(ORDER | {"method": "exact"}).lower_bound


@pytest.mark.parametrize("method", SEARCHES)
def test_progress_never_falls_back_and_its_bounds_hold(method, optimum):
    seen = []
    solve(ORDER | {"method": method}, on_progress=seen.append)
    assert seen[-1].fraction > 0
    for before, after in itertools.pairwise(seen):
        assert 0 <= before.fraction <= after.fraction <= 1
        assert before.lower_bound <= after.lower_bound <= optimum * (1 + NOISE)
        assert before.upper_bound >= after.upper_bound >= optimum


@pytest.mark.parametrize("method", SEARCHES)
def test_a_cancel_at_any_moment(method, optimum):
    request, checks = ORDER | {"method": method}, []
    solve(request, on_progress=checks.append)
    for moment in [*range(0, len(checks), 1 + len(checks) // 12), len(checks) - 1]:
        answers = itertools.chain([False] * moment, itertools.repeat(True))
        result = solve(request, should_stop=answers.__next__)
        assert_honest(ORDER, result, optimum)
        assert result.stopped_by == "cancel"
        assert result.lower_bound >= checks[moment].lower_bound


@pytest.mark.parametrize("method", SEARCHES)
def test_a_time_limit(method, optimum):
    result = solve(ORDER | {"method": method, "options": {"time_limit": 1e-9}})
    assert_honest(ORDER, result, optimum)
    assert (result.stopped_by, result.optimal) == ("time_limit", False)
    assert any("time limit" in note for note in result.notes)


@pytest.mark.parametrize("method", ["certified", "exact"])
def test_a_memory_budget(method):
    order = {"prices": [100] * 1000, "quantity": 10**6}
    result = solve(order | {"method": method}, memory_mb=1)
    assert_honest(order, result, solve(order).lower_bound)
    assert result.stopped_by == "memory_limit"


def test_a_table_that_fits_only_as_checkpoints_runs_until_its_time_is_up():
    order = {"prices": [100] * 3000, "quantity": 10**9, "options": {"time_limit": 0.5}}
    assert solve(order, memory_mb=16).stopped_by in ("time_limit", "finished")


@pytest.mark.parametrize("megabytes", [2, 4, 16])
@pytest.mark.parametrize("sigma", [0, 0.1])
def test_a_solve_stays_inside_its_memory_budget(megabytes, sigma):
    order = {"prices": simulate_prices(1500, sigma=sigma), "quantity": 10**9}
    request = Request.model_validate(order | {"options": {"gap": 1e-7}})
    solve(ORDER)
    tracemalloc.start()
    try:
        solve(request, memory_mb=megabytes)
        assert tracemalloc.get_traced_memory()[1] <= megabytes << 20
    finally:
        tracemalloc.stop()
