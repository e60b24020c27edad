"""Schedules that a desk would trade, and the figures that come with them."""

import numpy as np
import pytest
from pydantic import ValidationError

from blocksale import Result, solve
from tests import naive
from tests.blocksale.desk_day import DAY, VOLUMES, thirds
from tests.random_requests import random_request


@pytest.mark.parametrize("method", ["certified", "exact", "twap", "fire_sale"])
def test_an_odd_remainder_is_never_a_trade_under_the_least(method):
    order = {"prices": [104, 103, 102, 101, 100], "quantity": 610, "impact_bps": 10}
    order |= {"max_per_step": 300, "lot_size": 100, "method": method}
    assert solve(order | {"method": "certified"}).schedule == [300, 300, 10, 0, 0]
    schedule = solve(order | {"min_trade": 100}).schedule
    assert min(filter(None, schedule)) >= 100
    if method != "twap":
        assert schedule == [300, 200, 110, 0, 0]


def test_without_a_view_or_a_lasting_impact_it_is_the_volume_curve():
    schedule = solve(DAY | {"impact_bps": 0, "options": {"gap": 1e-12}}).schedule
    assert schedule == pytest.approx(VOLUMES / 10, rel=2e-3)


@pytest.mark.parametrize("side", ["sell", "buy"])
def test_it_follows_the_volume_and_one_basis_point_only_tilts_it(side):
    flat = thirds(solve(DAY | {"side": side}).schedule)
    assert flat == pytest.approx(thirds(VOLUMES), abs=0.01)
    rising = 100 * (1 + np.linspace(0, 1e-4, len(VOLUMES)))
    tilted = thirds(solve(DAY | {"side": side, "prices": rising}).schedule)
    later = (tilted - flat)[2] * (1 if side == "sell" else -1)
    assert 0.005 < later < 0.03


def test_each_urgency_is_plainly_faster_than_the_last_and_none_is_a_fire_sale():
    results = [solve(DAY | {"urgency": each}) for each in (None, "low", "medium", "high")]
    early = [thirds(result.schedule)[0] for result in results]
    assert np.diff(early).min() > 0.08
    assert (results[-1].schedule / VOLUMES).max() < 0.6


def test_the_figures_agree_with_the_naive_twin():
    solved = 0
    for seed in range(250):
        request = random_request(seed, steps=6, quantity=60, limited=seed % 2, costs=True)
        try:
            result = solve(request)
        except ValidationError:
            continue
        solved += 1
        value = request["prices"][0] * request["quantity"]
        side, close = -1 if request.get("side") == "buy" else 1, {"rel": 1e-9, "abs": 1e-9 * value}
        shortfall = side * value - naive.proceeds(request, result.schedule)
        assert side * value - result.proceeds == pytest.approx(shortfall, **close)
        assert sum(dict(result.costs).values()) == pytest.approx(shortfall, **close)
        assert result.shortfall_bps * value / 1e4 == pytest.approx(shortfall, **close)
        assert result.average_price * request["quantity"] == pytest.approx(side * result.proceeds)
        assert (result.risk is None) == ("volatility_bps" not in request)
        assert (result.risk_bps or 0) * value / 1e4 == pytest.approx(result.risk or 0)
        for each in filter(None, [result, *dict(result.benchmarks).values()]):
            assert naive.allowed(request, each.schedule), request
            assert (each.risk or 0) ** 2 == pytest.approx(naive.variance(request, each.schedule))
        for benchmark in filter(None, dict(result.benchmarks).values()):
            objective = naive.objective(request, benchmark.schedule)
            gain = benchmark.gain_bps * abs(objective) / 1e4
            assert gain == pytest.approx(result.lower_bound - objective, **close)
    assert solved > 100


def test_an_objective_of_zero_divides_nothing():
    result = solve({"prices": [8], "quantity": 4, "impact_bps": 0, "fee_per_trade": 32})
    assert (result.lower_bound, result.benchmarks.uniform.gain_bps) == (0, 0)
    assert Result.model_validate_json(result.model_dump_json()) == result


def test_a_result_prints_as_a_short_summary():
    result = solve(DAY | {"urgency": "low"})
    assert repr(result).startswith(f"Result(proceeds={round(result.proceeds, 2)}, shortfall_bps=")
    assert "schedule=<78 of 78 steps trade>" in repr(result)
    assert max(len(repr(result)), len(str(result))) < 250
