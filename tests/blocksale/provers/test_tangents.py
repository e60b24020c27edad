"""Transient impact and even execution, against enumeration, fractions and closed forms."""

import itertools
import math
import random
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from blocksale import solve, solve_basket
from blocksale.model.corridor import Corridor
from blocksale.provers import certified
from blocksale.provers.tangents import labels, tangent
from blocksale.provers.tangents.portfolio import Portfolio
from blocksale.provers.tangents.transient import ConvexForm
from blocksale.run import INTERNAL_ERROR
from tests import naive
from tests.blocksale.baskets.test_solve import tiny_basket
from tests.blocksale.checks import assert_honest, noise, run_of
from tests.blocksale.desk_day import DAY
from tests.blocksale.rare_paths import FEW_LABELS, STOP, solve_and_check, tiny_large_block

FADING = {"transient_impact": {"bps": 60, "shares": 5e6, "half_life": 78}}


@cache
def tiny_cases():
    cases = map(tiny_large_block, range(150))
    return [(request, optimum) for request, optimum in cases if optimum > -math.inf]


def assert_any_tangent_lies_over_every_schedule():
    for seed, (request, _) in enumerate(tiny_cases()):
        problem, rng = run_of(request).problem, np.random.default_rng(seed)
        schedules = np.array(list(naive.schedules(request)))
        schedules = schedules[rng.permutation(len(schedules))[:12]]
        point = schedules[0] * rng.uniform(0, 2, problem.steps) ** (seed % 2)
        [simpler], [constant] = tangent.tangent_at(Portfolio.of_one(problem), 1.0 * point[None])
        for schedule in schedules:
            earned, over = (
                naive.objective(request, schedule),
                simpler.objective(schedule) + constant,
            )
            assert over >= earned - noise(request, earned), f"A false bound for {request}"
        if seed % 2 == 0:
            touching = simpler.objective(point) + constant
            assert touching == pytest.approx(problem.objective(point), rel=1e-6, abs=1e-4), request


def assert_every_bound_holds_the_optimum():
    for request, optimum in tiny_cases():
        for bound in certified.bounds(run_of(request), 1e-9):
            assert optimum <= bound + noise(request, optimum), f"A false bound for {request}"
            if bound <= optimum + 1e-9 * abs(optimum):
                break


def test_any_tangent_lies_over_every_schedule_and_touches_at_its_point():
    assert_any_tangent_lies_over_every_schedule()


def test_that_check_fails_if_the_simpler_order_keeps_too_much_curvature(monkeypatch):
    monkeypatch.setattr(ConvexForm, "curvatures_by_total", ConvexForm.least_curvatures)
    with pytest.raises(AssertionError, match="A false bound"):
        assert_any_tangent_lies_over_every_schedule()


def test_every_bound_holds_the_optimum_unless_a_tangents_constant_is_left_out(monkeypatch):
    assert_every_bound_holds_the_optimum()
    monkeypatch.setattr(tangent, "constant_of", lambda values, *_: 0 * values)
    with pytest.raises(AssertionError, match="A false bound"):
        assert_every_bound_holds_the_optimum()


def test_a_tiny_order_is_closed_at_any_gap_and_honest_at_any_stop():
    for seed, (request, optimum) in enumerate(tiny_cases()):
        rng = random.Random(seed)
        options = {"gap": rng.choice([1e-9, 1e-9, 1e-5, 1e-2, 0.3])}
        paths = rng.choice([[], [], [STOP], [FEW_LABELS], ["a poor guide", "many lattices"]])
        solve_and_check(request | {"options": options}, optimum, paths, seed)


@pytest.mark.parametrize("most_labels", [1, 10**6])
def test_the_labels_bound_the_optimum_and_enough_of_them_find_it(monkeypatch, most_labels):
    monkeypatch.setattr(labels, "_most_labels", lambda *_: most_labels)
    for request, optimum in tiny_cases():
        run, slack = run_of(request), 10 * noise(request, optimum)
        assert labels.search(run, Corridor.of(run.problem.limits)) >= optimum - slack, request
        assert most_labels == 1 or run.lower_bound >= optimum - 100 * slack, request


def exact_objective(request, schedule):
    """In fractions of the request's own numbers: all impacts are linear, and halve each step."""
    quantity, unfaded, total = request["quantity"], Fraction(0), Fraction(0)
    side, first = (1 if request["side"] == "sell" else -1), Fraction(request["prices"][0])
    for price, x, y in zip(
        request["prices"], schedule, itertools.accumulate(schedule), strict=True
    ):
        price, left = Fraction(price), quantity - y
        bps = 17 + Fraction(40 * (2 * y - x), 2 * quantity) + Fraction(30 * x, quantity)
        total += price * x * (side - bps / 10_000) - Fraction(request["fee_per_trade"]) * (x > 0)
        total -= first * 60 / 10_000 / quantity * (unfaded * x + Fraction(x * x, 2))
        variance = (price * 20 / 10_000) ** 2 * (left * left + left * x + Fraction(x * x, 3))
        total -= Fraction(request["risk_aversion"]) * variance
        unfaded = (unfaded + x) / 2
    return total


def linear_orders(quantity):
    for seed in range(24):
        rng = random.Random(seed)
        request = {"prices": [rng.uniform(9, 99)] * 3, "quantity": quantity, "execution": "even"}
        request |= {"side": rng.choice(["sell", "buy"]), "half_spread_bps": 17, "impact_bps": 40}
        request |= {"penalty": {"kind": "power", "exponent": 1}, "fee_per_trade": 0.003}
        request["temporary_impact"] = {"bps": 30, "shares": quantity, "exponent": 1}
        request["transient_impact"] = {"bps": 60, "shares": quantity, "exponent": 1, "half_life": 1}
        yield request | {"volatility_bps": 20, "risk_aversion": rng.random() / quantity}


@pytest.mark.parametrize("quantity", [12, 10**12])
def test_the_upper_bound_covers_the_exact_optimum(quantity):
    for request in linear_orders(quantity):
        result = solve(request | {"options": {"gap": 1e-12}})
        schedules = naive.schedules(request) if quantity < 100 else [result.schedule]
        assert max(exact_objective(request, each) for each in schedules) <= result.upper_bound
        assert result.optimal


@pytest.mark.parametrize("stage", [tangent, labels], ids=["tangent", "labels"])
def test_each_stage_covers_its_own_rounding_error(monkeypatch, stage):
    def shortfalls():
        for request in linear_orders(12):
            run = run_of(request)
            bound = labels.search(run, Corridor.of(run.problem.limits))
            if stage is tangent:
                at = tangent.tangent_at(Portfolio.of_one(run.problem), 1.0 * run.schedule[None])
                bound = at.orders[0].objective(run.schedule) + at.constants[0]
            yield exact_objective(request, run.schedule.tolist()) > bound

    assert not any(shortfalls())
    monkeypatch.setattr(stage, "UNIT_ROUNDOFF", 0.0)
    monkeypatch.setattr(labels, "_allowance", lambda *_: 0.0)
    assert any(shortfalls())


def test_linear_impact_that_fades_gives_obizhaeva_and_wangs_blocks_at_each_end():
    impact = {"bps": 10, "shares": 100_000, "exponent": 1, "half_life": math.log(2) / 2}
    order = {"prices": [50] * 11, "quantity": 100_000, "impact_bps": 0, "transient_impact": impact}
    result = solve(order)
    assert result.optimal
    assert result.schedule == pytest.approx([10_222.9, *[8_839.4] * 9, 10_222.9], abs=1)


def test_it_agrees_with_the_example_in_slippage_tcas_readme():
    order = {"prices": [50] * 8, "quantity": 100_000, "execution": "even", "impact_bps": 20}
    order["penalty"] = {"kind": "power", "exponent": 1}
    order["transient_impact"] = {"bps": 400, "shares": 100_000, "exponent": 1, "half_life": 2.7726}
    result = solve(order)
    assert result.schedule == pytest.approx([30_055, *[6_648] * 6, 30_055], abs=1)
    assert 5e6 - result.proceeds == pytest.approx(58_463, abs=0.5)
    assert 5e6 - result.benchmarks.uniform.proceeds == pytest.approx(62_512, abs=0.5)


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"execution": "even", "urgency": "high"},
        {"side": "buy", "lot_size": 100, "fee_per_trade": 1, "max_participation": 0.3},
        {"temporary_impact": None, "prices": [50 + step / 500 for step in range(78)]},
        {"execution": "even", "prices": [50 + math.sin(step) / 50 for step in range(78)]},
    ],
    ids=lambda fields: ", ".join(fields),
)
def test_it_proves_a_desks_order(fields):
    result = solve(DAY | FADING | {"penalty": {"kind": "power"}} | fields)
    assert result.optimal


def test_a_stall_ends_with_its_true_gap_in_basis_points(monkeypatch):
    monkeypatch.setattr(labels, "is_small", lambda *_: False)
    request = {"prices": [50] * 4, "quantity": 9, "impact_bps": 0, "min_trade": 4}
    request["transient_impact"] = {"bps": 100, "shares": 9, "half_life": 1}
    result = solve(request)
    assert_honest(request, result, naive.optimum(request))
    assert (result.optimal, result.stopped_by) == (False, "finished")
    left = 1e4 * (result.upper_bound - result.lower_bound) / 450
    assert f"No schedule is over {left:.3g} bps better" in result.notes[-1]


def test_a_small_order_keeps_its_digits_beside_a_large_constant():
    basket, _ = tiny_basket(180)
    result = solve_basket(basket | {"risk_aversion": 1e6})
    assert not [note for note in result.notes if note.startswith(INTERNAL_ERROR)]
