"""A desk's limits, in every combination and with every method."""

from typing import get_args

import pytest
from pydantic import ValidationError

from blocksale import simulate_prices, solve
from blocksale.schema.request import Method
from tests import naive
from tests.blocksale.checks import NOISE, assert_honest, signed_cases, solved_cases

FIVE = {"prices": [100, 102, 101, 104, 99], "impact_bps": 100}


def by_method(request, method):
    """`vwap` needs some volume."""
    volumes = request.get("volumes", [])
    return (
        request
        | {"method": method}
        | ({} if any(volumes) else {"volumes": [1] * len(request["prices"])})
    )


@pytest.mark.parametrize("limited", [False, True])
@pytest.mark.parametrize("method", get_args(Method))
def test_every_method_gives_an_allowed_schedule_and_its_true_gap(method, limited):
    for request, optimum in solved_cases(600, limited=limited)[:150]:
        result = solve(by_method(request, method))
        assert_honest(request, result, optimum)
        assert result.upper_bound <= optimum * (1 + 1e-9), request


@pytest.mark.parametrize("method", get_args(Method))
def test_the_same_for_purchases_and_losses(method):
    for request, optimum in signed_cases(600, limited=True)[:60]:
        result = solve(by_method(request, method))
        assert_honest(request, result, optimum)
        assert result.upper_bound <= optimum + 1e-9 * abs(optimum), request


def test_benchmarks_meet_the_same_constraints():
    for request, _ in solved_cases(600, limited=True):
        result = solve(request)
        for benchmark in filter(None, dict(result.benchmarks).values()):
            earned = naive.proceeds(request, benchmark.schedule)
            assert naive.allowed(request, benchmark.schedule)
            assert benchmark.proceeds == pytest.approx(earned, rel=10 * NOISE)
            assert benchmark.gain_bps == pytest.approx(
                1e4 * (result.lower_bound / earned - 1), abs=1e-6
            )


@pytest.mark.parametrize("method", get_args(Method))
@pytest.mark.parametrize(
    ("fields", "best"),
    [
        pytest.param({"quantity": 2}, [0, 0, 0, 2, 0], id="2 shares over 5 steps"),
        pytest.param({"quantity": 37, "lot_size": 100}, [0, 0, 0, 37, 0], id="less than a lot"),
        pytest.param(
            {"quantity": 1050, "lot_size": 100, "max_per_step": 600},
            [0, 500, 0, 550, 0],
            id="the odd lot goes with the last trade",
        ),
        pytest.param(
            {"quantity": 60, "volumes": [100] * 5, "max_participation": 0.57},
            [0, 3, 0, 57, 0],
            id="0.57 of 100 is 57",
        ),
        pytest.param(
            {"quantity": 5, "volumes": [90, 90, 90, 9, 90], "max_participation": 0.1},
            [0, 5, 0, 0, 0],
            id="a cap under one share",
        ),
        pytest.param(
            {"quantity": 200, "lot_size": 100, "max_per_step": [200, 200, 200, 99, 200]},
            [0, 200, 0, 0, 0],
            id="a cap under one lot",
        ),
        pytest.param(
            {"quantity": 100, "volumes": [1000, 0, 1000, 0, 1000], "max_participation": 0.1},
            [0, 0, 100, 0, 0],
            id="bars with no volume",
        ),
        pytest.param(
            {"quantity": 100, "max_per_step": [80, 0, 0, 0, 80]},
            [80, 0, 0, 0, 20],
            id="lunch break",
        ),
        pytest.param(
            {"quantity": 130, "lot_size": 100}
            | {"min_per_step": [0, 0, 10, 0, 0], "max_per_step": [100, 100, 50, 100, 100]},
            [0, 100, 30, 0, 0],
            id="a step that only the odd lot fits",
        ),
        pytest.param(
            {"quantity": 150, "max_per_step": [10, 20, 30, 40, 50]},
            [10, 20, 30, 40, 50],
            id="caps that add up to the quantity",
        ),
    ],
)
def test_ordinary_orders(fields, best, method):
    request = FIVE | fields
    result = solve(by_method(request, method))
    assert_honest(request, result, naive.proceeds(request, best))
    if method in ("certified", "exact"):
        assert (result.schedule, result.optimal) == (best, True)


def test_too_large_a_block_is_told_the_most_that_its_caps_can_sell():
    request = {
        "prices": [9, 9, 9],
        "quantity": 450,
        "volumes": [1000] * 3,
        "max_participation": 0.1,
    }
    with pytest.raises(ValidationError, match="at most 300 shares"):
        solve(request)


@pytest.mark.parametrize("limits", [{}, {"max_per_step": 9000, "lot_size": 100}], ids=str)
@pytest.mark.parametrize("kind", ["arctan", "power"])
def test_a_replan_earns_what_the_rest_of_the_plan_earned(kind, limits):
    prices = simulate_prices(40, mu=0, sigma=0.002)
    order = {"prices": prices, "quantity": 150_050, "penalty": {"kind": kind}, "impact_bps": 300}
    order |= limits | {"options": {"gap": 1e-12}}
    plan = solve(order)
    sold = sum(plan.schedule[:20])
    earned = naive.proceeds(order, plan.schedule[:20] + [0] * 20)
    replan = solve(
        order | {"prices": prices[20:], "quantity": 150_050 - sold, "already_sold": sold}
    )
    assert 0 < sold < 150_050
    assert earned + replan.lower_bound == pytest.approx(plan.lower_bound, rel=2e-12)
