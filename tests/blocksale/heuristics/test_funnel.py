"""The funnel, alone and as the second stage of TS1."""

import numpy as np
import pytest

from blocksale import simulate_prices, solve
from blocksale.heuristics import funnel
from tests import naive
from tests.blocksale.checks import NOISE, assert_honest, solved_cases

ORDER = {"prices": simulate_prices(12, sigma=0.7), "quantity": 1200}


def best_around(request, centre, radius):
    least, most = naive.step_limits(request)
    least, most = (
        np.maximum(least, np.subtract(centre, radius)),
        np.minimum(most, np.add(centre, radius)),
    )
    return naive.optimum(request | {"min_per_step": least, "max_per_step": most})


def test_it_finds_the_best_schedule_within_lambda_p_of_each_trade():
    for request, _ in solved_cases(400, limited=True):
        start, lot = solve(request | {"method": "fire_sale"}).schedule, request.get("lot_size", 1)
        options = {"start": start, "grain": 3 * lot, "funnel_width": 2}
        result = solve(request | {"method": "funnel", "options": options})
        assert result.lower_bound == pytest.approx(best_around(request, start, 6 * lot), rel=NOISE)
        assert (result.model.grain, result.model.funnel_width) == (3 * lot, 2)


@pytest.mark.parametrize(("grain", "width"), [(100, 0.05), (300, 0.1), (50, 1), (1, 1)])
def test_ts1_is_the_funnel_around_the_best_sale_in_buckets(grain, width):
    buckets = solve(ORDER | {"lot_size": grain, "method": "exact"}).schedule
    result = solve(ORDER | {"method": "ts1", "options": {"grain": grain, "funnel_width": width}})
    expected = best_around(ORDER, buckets, round(grain * width))
    assert result.lower_bound == pytest.approx(expected, rel=NOISE)


@pytest.mark.parametrize("method", ["ts1", "ts2", "funnel"])
def test_a_funnel_too_large_for_one_pass_is_narrowed_in_several(monkeypatch, method):
    monkeypatch.setattr(funnel, "_STATES_PER_PASS", 12 * 400)
    request = ORDER | {"quantity": 10**7 + 1}
    result = solve(request | {"method": method, "options": {"grain": 10**6, "funnel_width": 10}})
    assert_honest(request, result)
    assert result.optimal


def test_a_grain_that_cannot_run_is_raised_and_the_result_says_so():
    result = solve(ORDER | {"method": "ts1", "lot_size": 100, "options": {"grain": 150}})
    assert result.model.grain == 200
    assert any("raised to 200" in note for note in result.notes)


def test_a_start_that_breaks_a_limit_gives_way_to_the_nearest_allowed():
    request = ORDER | {"max_per_step": 200}
    result = solve(request | {"method": "funnel", "options": {"start": [1200] + [0] * 11}})
    assert_honest(request, result)
    assert any("nearest allowed" in note for note in result.notes)
