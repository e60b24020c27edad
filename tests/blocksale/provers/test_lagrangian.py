"""Each step of the Lagrangian bound, against twins that look at every schedule."""

import itertools
import random
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from blocksale import simulate_prices, solve
from blocksale.continuous.guide import Guide
from blocksale.continuous.interior import Point
from blocksale.model.corridor import Corridor
from blocksale.model.feasible_trades import FeasibleTrades
from blocksale.model.shapes import shape_of
from blocksale.provers import certified
from blocksale.provers.lagrangian import dual as lagrangian_dual
from blocksale.provers.lagrangian import lines as lagrangian_lines
from blocksale.provers.lagrangian.dual import Dual
from blocksale.provers.lagrangian.lines import linearise
from blocksale.provers.lagrangian.rounds import lagrangian_bounds
from blocksale.provers.lattice import bounds as lattice
from blocksale.run import BrokenProofError
from tests import naive
from tests.blocksale.checks import even_cases, noise, run_of, solved_cases
from tests.blocksale.desk_day import DAY


@cache
def tiny_cases():
    """Orders with all their schedules, and what those earn."""
    cases = []
    for request, _ in (
        solved_cases(400, steps=4, quantity=14, limited=True, costs=True) + even_cases()[:100]
    ):
        schedules = np.array(list(naive.schedules(request)))
        cases.append(
            (request, schedules, np.array([naive.objective(request, s) for s in schedules]))
        )
    return cases


def any_lines(problem, schedules, rng):
    """At any point, in the corridor of a few schedules. Also says which schedules lie in that."""
    limits, totals = problem.limits, schedules.cumsum(axis=1)
    few = totals[[rng.randrange(len(totals)) for _ in range(rng.choice([2, 30]))]]
    corridor = Corridor.of(limits).narrowed(limits, 1.0 * few.min(axis=0), 1.0 * few.max(axis=0))
    weights = np.array([rng.random() ** 3 * (rng.random() < 0.8) for _ in range(problem.steps)])
    pulls = rng.choice([0, 1]) * np.array([rng.gauss(0, 1) for _ in weights])
    point = Point(limits.quantity * weights / (weights.sum() or 1), 0 * weights, pulls, False)
    lines = linearise(problem, shape_of(problem), point, corridor)
    inside = ((few.min(axis=0) <= totals) & (totals <= few.max(axis=0))).all(axis=1)
    assert all(corridor.holds(schedule) for schedule in schedules[inside])
    return lines, corridor, inside


def test_the_lines_lie_over_every_schedule_in_the_corridor():
    for seed, (request, schedules, values) in enumerate(tiny_cases()):
        problem = run_of(request).problem
        lines, _, inside = any_lines(problem, schedules, random.Random(seed))
        paid = (FeasibleTrades.of(problem).cost(schedules) * (schedules > 0)).sum(axis=1)
        over = lines.value + (schedules - lines.trades) @ lines.margins - paid
        assert (over >= values - 10 * noise(request, values.min()))[inside].all(), request


def test_the_dual_is_the_sum_of_each_steps_best_trade():
    compared = 0
    for seed, (request, schedules, _) in enumerate(tiny_cases()):
        problem, rng = run_of(request).problem, random.Random(seed)
        if problem.quantity % problem.limits.lot:
            continue
        lines, corridor, _ = any_lines(problem, schedules, rng)
        shift = rng.choice(lines.margins) * rng.uniform(0.97, 1.01)
        bound, before = lines.value, corridor.before
        for t, (least, most) in enumerate(zip(*naive.step_limits(request), strict=True)):
            most = min(most, corridor.high[t] - before.low[t])
            least = max(least, corridor.low[t] - before.high[t])
            trades = [x for x in range(0, most + 1, problem.limits.lot) if x >= least]
            margin, speed = lines.margins[t] - shift, problem.temporary.weights[t]
            bound += -margin * lines.trades[t] + max(
                margin * x
                - speed * x ** (1 + problem.temporary.exponent)
                - problem.fees.per_trade * (x > 0)
                for x in trades
                if x == 0 or x >= request.get("min_trade", 0)
            )
        found = Dual(problem, lines, corridor).at(shift).bound
        assert found == pytest.approx(bound, abs=1e3 * noise(request, bound)), request
        compared += 1
    assert compared > 100


def test_any_shift_gives_a_bound_and_a_corridor_that_holds_all_better_schedules():
    narrowed = 0
    for seed, (request, schedules, values) in enumerate(tiny_cases()):
        problem, rng = run_of(request).problem, random.Random(seed)
        lines, corridor, inside = any_lines(problem, schedules, rng)
        relaxed = Dual(problem, lines, corridor)
        shifts = relaxed.minimise(float(lines.margins.mean()), -np.inf, 0)
        for choice in (*shifts, relaxed.at(rng.choice(lines.margins))):
            known = np.quantile(values[inside], rng.choice([0.5, 1]))
            assert choice.bound >= values[inside].max() - noise(request, known), request
            narrower = relaxed.corridor_of(choice, choice.bound - known + noise(request, known))
            assert all(map(narrower.holds, schedules[inside & (values >= known)])), request
            narrowed += narrower.area < corridor.area
    assert narrowed > 30


@cache
def orders_with_several_peaks():
    """Prices rise with their depths, so that late steps suit first shares, and early steps too."""
    cases = []
    for seed in range(60):
        rng = random.Random(seed)
        depths = sorted(rng.uniform(0, 30) for _ in range(rng.randint(2, 6)))
        request = {"prices": [50 + rng.uniform(0.5, 0.8) * depth for depth in depths]}
        request["floor_prices"] = [p - c for p, c in zip(request["prices"], depths, strict=True)]
        request |= {"quantity": 200, "penalty": {"kind": "power", "exponent": rng.choice([0.5, 1])}}
        request["temporary_impact"] = {"bps": rng.choice([1, 30]), "shares": 50}
        cases.append((request, naive.optimum(request)))
    return cases


def assert_rounds_are_sound(cases):
    for request, optimum in cases:
        run = run_of(request)
        for bound in lagrangian_bounds(run, 1e-12, Guide(run, 1e-12)):
            assert optimum <= bound + noise(request, optimum), f"A false bound for {request}"


def test_every_round_holds_the_optimum():
    assert_rounds_are_sound(solved_cases(500, limited=True, costs=True))
    assert_rounds_are_sound(solved_cases(600, limited=True)[:200])


def test_that_check_fails_if_a_chord_becomes_a_tangent(monkeypatch):
    assert_rounds_are_sound(orders_with_several_peaks())
    monkeypatch.setattr(lagrangian_lines, "chords", lambda _, done, __: (0 * done, 0 * done))
    with pytest.raises(AssertionError, match="A false bound"):
        assert_rounds_are_sound(orders_with_several_peaks())


def exact_objective(problem, schedule):
    """In fractions, for a linear g and a cost of speed that is linear too."""
    total, slope = Fraction(0), Fraction(problem.curve.height) * Fraction(problem.curve.eta)
    for t, (x, y) in enumerate(zip(schedule, itertools.accumulate(schedule), strict=True)):
        price = Fraction(problem.net_prices[t]) - Fraction(problem.depths[t]) * slope * y
        total += (price - Fraction(problem.temporary.weights[t]) * x) * x - Fraction(
            problem.fees.per_trade
        ) * (x > 0)
        total -= Fraction(problem.risk_weights[t]) * (problem.quantity - y) ** 2
    return total


@pytest.mark.parametrize(
    "stage", [(lagrangian_lines, lagrangian_dual), (lattice,)], ids=["lagrangian", "lattice"]
)
@pytest.mark.parametrize("side", ["sell", "buy"])
def test_each_stage_covers_its_own_rounding_error(monkeypatch, side, stage):
    def shortfalls():
        for seed in range(30):
            quantity = 10 ** (11 + seed % 2) if lagrangian_dual in stage else 300
            request = {"prices": simulate_prices(12, sigma=1e-4 * (lattice in stage), seed=seed)}
            request["prices"] = [price * (1 + seed / 7) for price in request["prices"]]
            request |= {"side": side, "quantity": quantity, "impact_bps": 40, "fee_per_trade": 0.3}
            request |= {"penalty": {"kind": "power", "exponent": 1}, "half_spread_bps": 1.7}
            request["temporary_impact"] = {"bps": 30, "shares": quantity // 10, "exponent": 1}
            request |= {"volatility_bps": 20, "risk_aversion": 0.1 / quantity}
            run = run_of(request)
            guide, corridor = Guide(run, 1e-14), Corridor.of(run.problem.limits)
            if lagrangian_dual in stage:
                bound = next(certified.lagrangian_bounds(run, 1e-14, guide))
            else:
                bound = min(certified.lattice_bounds(run, 1e-14, guide, corridor))
            yield exact_objective(run.problem, run.schedule.tolist()) > Fraction(bound)

    assert not any(shortfalls())
    for module in stage:
        monkeypatch.setattr(module, "UNIT_ROUNDOFF", 0.0)
    assert any(shortfalls())


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"side": "buy", "urgency": "high", "max_participation": 0.3},
        {"min_done": [None] * 30 + [400_000] + [None] * 47},
        {"prices": simulate_prices(78, sigma=0.02, paths=1), "penalty": {"kind": "power"}},
        {"temporary_impact": None, "penalty": {"kind": "power"}},
    ],
    ids=lambda fields: ", ".join(fields),
)
def test_it_proves_a_desks_order_with_no_recurrence(monkeypatch, fields):
    for recurrence in ("lattice_bounds", "level_bounds"):
        monkeypatch.setattr(certified, recurrence, None)
    assert solve(DAY | fields).optimal


def test_a_corridor_that_loses_the_best_known_schedule_is_an_error(monkeypatch):
    monkeypatch.setattr(Corridor, "holds", lambda *_: False)
    run = run_of(DAY)
    with pytest.raises(BrokenProofError):
        list(lagrangian_bounds(run, 1e-9, Guide(run, 1e-9)))


@pytest.mark.parametrize("fields", [{}, {"lot_size": 1, "fee_per_trade": 3}])
def test_an_extreme_aversion_does_not_widen_the_allowance(fields):
    request = {"prices": [100, 100], "quantity": 1000, "impact_bps": 10, "lot_size": 100}
    request |= {"penalty": {"kind": "power", "exponent": 1}, "volatility_bps": 100}
    request |= {"risk_aversion": 1e30, "temporary_impact": {"bps": 10, "shares": 500}}
    result = solve(request | fields)
    assert (result.schedule, result.optimal) == ([1000, 0], True)
