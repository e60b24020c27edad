"""The bound holds at every level, and would not without the bonus or the lowering of g."""

import inspect
import itertools
from fractions import Fraction

import pytest

from blocksale import simulate_prices, solve
from blocksale.provers.graded import bounds as graded
from blocksale.provers.graded import sweep
from blocksale.provers.graded.kernels import grid_points
from blocksale.provers.row_storage import Layout
from blocksale.run import BrokenProofError
from tests.blocksale.checks import (
    assert_honest,
    milestone_cases,
    noise,
    run_of,
    signed_cases,
    solved_cases,
)
from tests.random_requests import random_request

SHAPES = [
    {"count": 600, "limited": False},
    {"count": 600, "limited": True},
    {"count": 60, "steps": 30, "quantity": 1200, "limited": False},
    {"count": 120, "steps": 30, "quantity": 1200, "limited": True},
]


def assert_sound_at_every_level(cases):
    for request, optimum in cases:
        run = run_of(request)
        for bound in graded.level_bounds(run, 1e-12):
            assert run.lower_bound - 10 * noise(request, optimum) <= optimum, request
            assert optimum <= bound + noise(request, optimum), f"A false bound for {request}"
        assert bound <= run.lower_bound + 100 * noise(request, optimum), request


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_every_level_holds_the_optimum_and_the_last_one_meets_it(shape):
    assert_sound_at_every_level(solved_cases(**shape))


@pytest.mark.parametrize("shape", SHAPES[:2], ids=str)
def test_the_same_for_purchases_and_losses(shape):
    assert_sound_at_every_level(signed_cases(**shape))


def test_the_same_with_milestones():
    assert_sound_at_every_level(milestone_cases())


@pytest.mark.parametrize("shape", SHAPES[2:], ids=str)
def test_the_same_from_checkpoints(monkeypatch, shape):
    monkeypatch.setattr(graded._Levels, "_layout", lambda _, widths, __: Layout(widths, True, True))
    assert_sound_at_every_level(solved_cases(**shape))


@pytest.mark.parametrize("gap", [0.3, 1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize("shape", SHAPES[:2], ids=str)
def test_a_loose_gap_gives_true_bounds(shape, gap):
    for request, optimum in solved_cases(**shape)[:200]:
        result = solve(request | {"options": {"gap": gap}})
        assert_honest(request, result, optimum)
        assert result.gap <= gap


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("without", ["nothing", "bonus", "lowering"])
def test_the_check_above_fails_if_the_proof_loses_a_part(monkeypatch, without):
    # The passes run as plain Python here, so that they call the altered part.
    for name in ("forward", "prune"):
        monkeypatch.setattr(sweep, name, inspect.unwrap(getattr(sweep, name)))
    if without == "bonus":
        set_bonus = grid_points._set_bonus
        monkeypatch.setattr(
            grid_points, "_set_bonus", lambda at, *ends: (set_bonus(at, *ends), at.bonus.fill(0))
        )
    if without == "lowering":
        monkeypatch.setattr(grid_points, "_lower", lambda _, at, *__: at.coarseness.fill(1))

    cases = solved_cases(**SHAPES[0])[:150]
    if without == "nothing":
        assert_sound_at_every_level(cases)
    else:
        with pytest.raises(
            (AssertionError, BrokenProofError), match=r"false bound|level's|has lost"
        ):
            assert_sound_at_every_level(cases)


@pytest.mark.parametrize("limits", [{}, {"max_per_step": 9_000}], ids=str)
@pytest.mark.parametrize("kind", ["rational", "sqrt", "arctan", "power"])
def test_it_agrees_with_the_exact_recurrence_over_many_levels(kind, limits):
    request = {
        "prices": simulate_prices(40),
        "quantity": 200_003,
        "penalty": {"kind": kind},
    } | limits
    assert_sound_at_every_level([(request, solve(request | {"method": "exact"}).lower_bound)])


def test_the_bound_covers_its_own_rounding_error(monkeypatch):
    errors, rounding_error = [], graded.rounding_error

    def recorded(*arguments):
        errors.append(rounding_error(*arguments))
        return errors[-1]

    def shortfalls(altered):
        for seed in range(60):
            prices, quantity = simulate_prices(30, sigma=0.01, seed=seed), 10 ** (2 + seed % 5)
            penalty = {"kind": "rational", "eta": 7 / quantity}
            run = run_of({"prices": prices, "quantity": quantity, "penalty": penalty})
            bound = min(map(altered, graded.level_bounds(run, 1e-12)))
            trades = run.schedule.tolist()
            scaled = [Fraction(penalty["eta"]) * sold for sold in itertools.accumulate(trades)]
            steps = zip(map(Fraction, prices), run.problem.depths, scaled, trades, strict=True)
            yield sum((p - Fraction(c) * z / (1 + z)) * x for p, c, z, x in steps) > Fraction(bound)

    monkeypatch.setattr(graded, "rounding_error", recorded)
    assert not any(shortfalls(float))
    # The checks would refuse a level without its allowance, so it comes off afterwards.
    assert any(shortfalls(lambda bound: bound - errors[-1]))


@pytest.mark.parametrize("seed", [840, 2157, 2487])
def test_tied_prices_under_caps_with_an_odd_lot_are_proved_in_little_memory(seed):
    request = random_request(seed, steps=200, quantity=10**10, limited=True)
    assert len(set(request["prices"])) == 3
    assert solve(request, memory_mb=64).optimal


@pytest.mark.parametrize("price", [1e-9, 1e12])
@pytest.mark.parametrize("quantity", [1, 10**12])
def test_the_ends_of_the_allowed_ranges(price, quantity):
    request = {"prices": [price] * 20, "quantity": quantity}
    result = solve(request)
    assert_honest(request, result)
    assert result.optimal
