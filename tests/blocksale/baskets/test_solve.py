import itertools
import random

import numpy as np
import pytest

from blocksale import schedule_table, solve, solve_basket
from blocksale.model.stack import Stack
from blocksale.schema.order import Order, problem_of
from tests import naive
from tests.blocksale.baskets import peers
from tests.blocksale.baskets.lists import desk_list, with_matrix, with_transient
from tests.random_requests import random_request, with_large_block_terms

SEEDS = range(36)


def tiny_basket(seed):
    """Two or three orders with any terms and limits, and the matrix that the basket means."""
    rng, steps = random.Random(seed), 2 + seed % 3
    count, is_even, orders = 2 if steps == 4 else rng.randint(2, 3), rng.random() < 0.3, []
    while len(orders) < count:
        order = random_request(rng.random(), steps=4, quantity=7, limited=True, costs=True)
        if len(order["prices"]) == steps and next(naive.schedules(order), None):
            if rng.random() < 0.5:
                order = with_large_block_terms(order, rng.random())
            order.pop("risk_aversion", None)
            order["volatility_bps"] = [rng.choice([0, 100, 300]) for _ in range(steps)]
            order["execution"] = "even" if is_even else "instant"
            orders.append(order | {"security": f"S{len(orders)}"})
    loadings = np.array([[rng.gauss(0, 1) for _ in range(1 + seed % 2)] for _ in orders])
    lengths = [rng.choice([0.3, 0.9, 1]) for _ in orders]
    loadings *= (lengths / np.linalg.norm(loadings, axis=1))[:, None]
    basket = {"orders": orders, "factor_loadings": loadings.tolist()}
    basket["risk_aversion"] = rng.choice([1e-4, 0.01, 0.1, 10])
    in_full = with_matrix(basket)
    return rng.choice([basket, in_full]), np.array(in_full["correlation"])


def exposures(order, schedule):
    """Weighted so that their products add up to the variance, by Simpson's rule if even."""
    rule = {0: 1 / 6, 0.5: 4 / 6, 1: 1 / 6} if order.get("execution") == "even" else {0: 1}
    moves = np.multiply(order["prices"], order["volatility_bps"]) / 1e4
    left, sign = order["quantity"] - np.cumsum(schedule), -1 if order.get("side") == "buy" else 1
    return np.ravel(
        [sign * w**0.5 * moves * (left + b * np.array(schedule)) for b, w in rule.items()]
    )


def priced(basket, matrix, choices):
    """The proceeds and the variance of every way to take one schedule for each order."""
    proceeds, held = [], []
    for order, schedules in zip(basket["orders"], choices, strict=True):
        proceeds.append([naive.proceeds(order, each) for each in schedules])
        held.append([exposures(order, each) for each in schedules])
    held = np.array(list(itertools.product(*held)))
    variances = np.einsum("pit,ij,pjt->p", held, matrix, held).clip(0)
    return np.sum(list(itertools.product(*proceeds)), axis=1), variances


def every_plan(basket, matrix):
    return priced(basket, matrix, [list(naive.schedules(order)) for order in basket["orders"]])


def check(basket, matrix, result):
    """Returns how far the plan is from the best, as a part of the gross value."""
    aversion, schedules = result.model.risk_aversion, [each.schedule for each in result.orders]
    assert all(map(naive.allowed, basket["orders"], schedules))
    (proceeds,), (variance,) = priced(basket, matrix, [[each] for each in schedules])
    all_proceeds, variances = every_plan(basket, matrix)
    best = (all_proceeds - aversion * variances).max()
    near = 1e-11 * (result.notional + abs(best))  # for the naive twin's own rounding
    assert result.lower_bound == pytest.approx(proceeds - aversion * variance, abs=near)
    assert result.proceeds == pytest.approx(proceeds, abs=near)
    assert sum(each.proceeds for each in result.orders) == pytest.approx(proceeds, abs=near)
    assert result.risk**2 == pytest.approx(variance, rel=1e-9, abs=1e-9)
    assert result.upper_bound >= best - near / 100
    assert result.gap == pytest.approx((result.upper_bound - result.lower_bound) / result.notional)
    assert result.optimal == (result.gap <= basket.get("options", {}).get("gap", 1e-9))
    return (best - result.lower_bound) / result.notional


def test_the_bounds_hold_the_enumerated_optimum():
    misses = []
    for seed in SEEDS:
        basket, matrix = tiny_basket(seed)
        result = solve_basket(basket)
        misses.append(check(basket, matrix, result))
        assert result.benchmarks.separate.gain_bps >= -1e-7
    assert np.mean(np.array(misses) <= 1e-9) >= 0.9


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_bounds_hold_at_a_loose_gap_and_at_any_stop(seed):
    basket, matrix = tiny_basket(seed)
    basket["options"] = {"gap": [1e-9, 1e-3, 0.1][seed % 3]}
    seen = []
    result = solve_basket(
        basket, on_progress=seen.append, should_stop=lambda: len(seen) > seed // 2
    )
    check(basket, matrix, result)
    assert [each.fraction for each in seen] == sorted(each.fraction for each in seen)
    for each in seen:
        assert each.lower_bound <= result.lower_bound <= result.upper_bound <= each.upper_bound
    if result.stopped_by != "finished":
        assert any("cancelled" in each or "cut short" in each for each in result.warnings)


def test_a_time_limit_leaves_true_bounds_and_says_what_was_cut_short():
    basket = desk_list(4, 10)
    best, cut = solve_basket(basket), solve_basket(basket | {"options": {"time_limit": 1e-9}})
    assert (cut.stopped_by, cut.optimal) == ("time_limit", False)
    assert cut.lower_bound < best.lower_bound < cut.upper_bound
    assert any("separate plans was cut short" in warning for warning in cut.warnings)


@pytest.mark.parametrize("aversion", [{"urgency": "high"}, {"confidence": 0.6}, {}])
@pytest.mark.parametrize("terms", [{"lot_size": 5000}, {"execution": "even", "side": "buy"}])
def test_a_basket_of_one_equals_solve(aversion, terms):
    (order,) = with_transient(desk_list(1, 8, **terms))["orders"]
    alone, result = solve(order | aversion), solve_basket({"orders": [order], **aversion})
    assert result.model.risk_aversion == pytest.approx(alone.model.risk_aversion, rel=1e-3)
    assert result.orders[0].schedule == pytest.approx(alone.schedule, rel=1e-3, abs=2)
    for name in ("shortfall_bps", "risk_bps", "cost_at_risk_bps"):
        assert getattr(result, name) == pytest.approx(getattr(alone, name), rel=1e-4)
    assert result.optimal
    assert result.warnings == []


@pytest.mark.parametrize("stated", [{"correlation": np.eye(4)}, {"factor_loadings": [[0]] * 4}, {}])
def test_uncorrelated_orders_equal_their_separate_plans(stated):
    orders = desk_list(4, 10, lot_size=1000, fee_per_trade=50)["orders"]
    result = solve_basket({"orders": orders, "risk_aversion": 1e-6, **stated})
    alone = [solve(order | {"risk_aversion": 1e-6}) for order in orders]
    assert [each.schedule for each in result.orders] == [each.schedule for each in alone]
    assert result.optimal
    assert result.benchmarks.separate.gain_bps == 0
    assert any("No correlation" in warning for warning in result.warnings) == (not stated)


def test_the_benchmarks_are_each_orders_own_plans_on_the_joint_risk():
    basket = desk_list(4, 10)
    result, matrix = solve_basket(basket), with_matrix(basket)["correlation"]
    aversion = {"risk_aversion": result.model.risk_aversion}
    for name, method in (("separate", "certified"), ("vwap", "vwap")):
        own = [solve(order | aversion | {"method": method}).schedule for order in basket["orders"]]
        (proceeds,), (variance,) = priced(basket, matrix, [[each] for each in own])
        benchmark = getattr(result.benchmarks, name)
        assert (benchmark.proceeds, benchmark.risk**2) == pytest.approx((proceeds, variance), 1e-4)
        gain = result.lower_bound - proceeds + result.model.risk_aversion * variance
        assert benchmark.gain_bps == pytest.approx(1e4 * gain / result.notional, 1e-3)
        assert benchmark.gain_bps > 0.01


@pytest.mark.parametrize("terms", [{}, {"fee_per_trade": 200}, {"penalty": {"kind": "arctan"}}])
def test_a_long_lists_separate_plans_are_nearly_each_orders_best(terms):
    basket = desk_list(21, 5, **terms) | {"options": {"gap": 1e-4}}
    result = solve_basket(basket)
    orders = [order | {"risk_aversion": result.model.risk_aversion} for order in basket["orders"]]
    found = sum(map(naive.objective, orders, result.benchmarks.separate.schedules))
    assert found >= sum(solve(order).upper_bound for order in orders) - 1e-6 * result.notional


def test_the_net_exposure_and_the_table_follow_the_schedules():
    basket = desk_list(3, 5)
    result = solve_basket(basket)
    table = schedule_table(basket, result)
    assert table["security"] == ["S0"] * 5 + ["S1"] * 5 + ["S2"] * 5
    signs = np.where(np.array(table["side"]) == "sell", 1, -1)
    left = (signs * table["price"] * table["shares_left"]).reshape(3, 5)
    assert result.net_exposure == pytest.approx(left.sum(axis=0))
    assert sum(table["proceeds"]) == pytest.approx(result.proceeds)
    cost = sum(each.shortfall_bps * each.notional for each in result.orders)
    assert result.shortfall_bps == pytest.approx(cost / result.notional)


def test_a_confidence_has_less_cost_at_risk_than_any_point_of_the_frontier():
    basket = desk_list(4, 10) | {"urgency": None, "confidence": 0.6, "options": {"frontier": 5}}
    result = solve_basket(basket)
    risks = [point.risk_bps for point in result.frontier]
    assert len(risks) == 5
    assert np.diff(risks) == pytest.approx(np.diff(risks).mean(), rel=0.35)
    assert all(point.gap <= 1e-9 for point in result.frontier)
    assert result.cost_at_risk_bps <= min(point.cost_at_risk_bps for point in result.frontier)
    assert 2 * result.risk * result.model.risk_aversion == pytest.approx(0.25335, rel=1e-3)


def test_a_perfect_hedge_has_a_finite_aversion_and_no_risk():
    (sale,) = desk_list(1, 10)["orders"]
    orders = [sale, sale | {"security": "twin", "side": "buy"}]
    result = solve_basket({"orders": orders, "correlation": np.ones((2, 2)), "urgency": "medium"})
    alone = solve(sale | {"urgency": "medium"})
    assert result.model.risk_aversion == pytest.approx(100 * alone.model.risk_aversion)
    assert result.optimal
    assert result.risk_bps < 0.01


# The objectives that `python -m benchmarks.baskets agreement` gets from the other solvers.
@pytest.mark.parametrize(
    ("basket", "theirs"),
    [
        (peers.convex_cases()["plain"], 10_271_158.3278),
        (with_matrix(peers.convex_cases()["plain"]), 10_271_158.3278),
        (peers.convex_cases()["even"], 5_017_152.5361),
        (peers.convex_cases()["transient"], -154_087_391.4652),
        (peers.convex_cases()["both"], 5_334_894.7402),
        (peers.LINEAR_CASE, 158_723_219.7078),
    ],
)
def test_it_agrees_with_clarabel_and_slippage_tca(basket, theirs):
    result = solve_basket(basket)
    assert result.optimal
    assert result.lower_bound == pytest.approx(theirs, abs=1e-9 * result.notional)


@pytest.mark.parametrize(("lot", "gap"), [(1, 1e-9), (100, 1e-8)])
def test_a_desks_list_is_proved(lot, gap):
    assert solve_basket(desk_list(20, 26, lot_size=lot) | {"options": {"gap": gap}}).optimal


@pytest.mark.parametrize("execution", ["instant", "even"])
def test_orders_priced_at_once_cost_what_they_cost_alone(execution):
    made = (random_request(seed, steps=4, costs=True) for seed in range(400))
    orders = [with_large_block_terms(each, seed) for seed, each in enumerate(made)]
    orders = [o | {"execution": execution} for o in orders if len(o["prices"]) == 4]
    problems = [problem_of(Order(**order)) for order in orders]
    rng = np.random.default_rng(0)
    schedules = np.array([rng.multinomial(order["quantity"], [0.25] * 4) for order in orders])
    expected = list(map(naive.proceeds, orders, schedules.tolist()))
    assert Stack(problems).proceeds(schedules) == pytest.approx(expected, rel=1e-9)
