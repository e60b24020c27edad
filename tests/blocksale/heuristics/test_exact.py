import pytest

from blocksale import simulate_prices, solve
from blocksale.heuristics.exact import exact
from blocksale.provers import row_storage
from blocksale.provers.graded import sweep
from blocksale.schema.request import Options
from tests import naive
from tests.blocksale.checks import NOISE, run_of, solved_cases
from tests.random_requests import random_request


def assert_finds(request, optimum):
    run = run_of(request)
    exact(run, Options())
    assert naive.allowed(request, run.schedule.tolist())
    assert run.lower_bound == pytest.approx(optimum, rel=10 * NOISE), request


def test_the_quadratic_twin_agrees_with_enumeration():
    for seed in range(300):
        request = random_request(seed, steps=4, quantity=12, limited=seed % 2)
        earnings = [naive.proceeds(request, schedule) for schedule in naive.schedules(request)]
        assert naive.optimum(request) == pytest.approx(max(earnings, default=-float("inf")))


@pytest.mark.parametrize("limited", [False, True])
def test_it_agrees_with_the_quadratic_recurrence(limited):
    for request, optimum in solved_cases(600, limited=limited):
        assert_finds(request, optimum)


@pytest.mark.parametrize(("steps", "quantity"), [(1, 1), (1, 70), (9, 2), (7, 100), (40, 41)])
def test_awkward_sizes(steps, quantity):
    request = {"prices": simulate_prices(steps), "quantity": quantity}
    assert_finds(request, naive.optimum(request))


@pytest.mark.parametrize("limited", [False, True])
def test_checkpoints_and_short_chunks_give_the_same(monkeypatch, limited):
    monkeypatch.setattr(row_storage, "_SMALL_TABLE_BYTES", 0)
    monkeypatch.setattr(sweep, "_STATES_PER_CHUNK", 100)
    for request, optimum in solved_cases(200, steps=40, limited=limited):
        assert_finds(request, optimum)


def test_lots_bring_a_large_block_within_reach():
    request = {"prices": simulate_prices(20), "quantity": 10**12, "lot_size": 10**9}
    result = solve(request | {"method": "exact"})
    assert result.optimal
    assert result.lower_bound == pytest.approx(naive.optimum(request), rel=10 * NOISE)
