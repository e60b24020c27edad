"""Limits against brute force: what they allow, and that every wish is made allowed."""

import itertools

import numpy as np
import pytest

from blocksale.model.limits.projection import shared_out
from blocksale.schema.order import Order, problem_of
from tests import naive
from tests.blocksale.model.tight_orders import possible, tight_request
from tests.random_requests import random_request


def limits_of(request):
    return problem_of(Order.model_validate(request)).limits


def test_allowed_schedules_lie_in_the_corridor_and_are_their_own_nearest():
    for request in filter(possible, map(tight_request, range(700))):
        limits, quantity = limits_of(request), request["quantity"]
        for schedule in map(np.array, naive.schedules(request)):
            assert limits.allows(schedule), request
            assert limits.nearest(schedule.cumsum()).tolist() == schedule.tolist(), request
            finish = max(np.flatnonzero(schedule)[-1], limits.earliest_finish)
            assert finish == np.flatnonzero(schedule)[-1] or quantity % limits.lot == 0
            lots = limits.lots_before(schedule)
            low, high = limits.corridor
            assert ((low <= lots) & (lots <= high))[: finish + 1].all(), request
            low, high = limits.finishing_range
            assert low[finish] <= lots[finish] <= high[finish], request


def test_allows_agrees_with_the_naive_twin():
    for request in map(tight_request, range(300)):
        limits, steps = limits_of(request), len(request["prices"])
        unlimited = {"prices": request["prices"], "quantity": request["quantity"]}
        for schedule in [[1] * steps, *itertools.islice(naive.schedules(unlimited), 0, None, 7)]:
            assert limits.allows(np.array(schedule)) == naive.allowed(request, schedule), request


def test_any_wish_becomes_an_allowed_schedule():
    rng = np.random.default_rng(0)
    larger = (random_request(s, quantity=90, limited=True, costs=True) for s in range(700))
    for request in filter(possible, [*map(tight_request, range(1500)), *larger]):
        limits, steps, quantity = limits_of(request), len(request["prices"]), request["quantity"]
        wild = rng.uniform(-0.5, 1.5, steps) * quantity
        for wish in (wild, np.sort(wild), wild * 0, wild * np.nan, np.full(steps, quantity)):
            assert naive.allowed(request, limits.nearest(wish).tolist()), request
        for weights in (np.ones(steps), rng.random(steps) ** 9, np.eye(steps)[0]):
            assert naive.allowed(request, limits.in_proportion(weights).tolist()), request


def test_the_nearest_schedule_is_the_naive_twins():
    """Each total goes into the range of the allowed schedules, then each trade into its own."""
    rng, compared = np.random.default_rng(0), 0
    for request in filter(possible, map(tight_request, range(1500))):
        limits, lot = limits_of(request), request.get("lot_size", 1)
        if request.get("min_trade") or request["quantity"] % lot:
            continue
        allowed = np.array(list(naive.schedules(request))).cumsum(axis=1) // lot
        sold = rng.uniform(-0.2, 1.2, allowed.shape[1]) * request["quantity"]
        wished, totals = 0, [0]
        for t, total in enumerate(
            np.clip(np.floor(sold / lot + 0.5), allowed.min(0), allowed.max(0))
        ):
            wished = max(total, wished + -(-limits.least[t] // lot))
            totals.append(min(wished, totals[-1] + limits.most[t] // lot))
        assert limits.nearest(sold).tolist() == (np.diff(totals) * lot).tolist(), request
        compared += 1
    assert compared > 100


def test_sharing_out_finds_the_scale_that_plain_halving_does():
    for rng in map(np.random.default_rng, range(300)):
        steps = rng.choice([1, 2, 5, 300])
        least = rng.integers(0, 9, steps) * (rng.random(steps) < 0.5)
        most = least + rng.integers(0, 30, steps) * (rng.random(steps) < 0.8)
        target = 1e-3 + rng.random(steps) ** rng.choice([0, 1, 6])
        total, low, high = int(rng.integers(least.sum(), most.sum() + 1)), 0.0, 1e6
        while low < (middle := (low + high) / 2) < high:
            is_enough = np.clip(middle * target, least, most).sum() >= total
            low, high = (low, middle) if is_enough else (middle, high)
        wanted = np.clip(high * target, least, most)
        assert shared_out(total, target, least, most) == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize(
    ("fields", "even"),
    [
        ({"min_trade": 200}, [0, 200, 0, 200, 0, 200]),
        ({"min_done": [None, 400, *[None] * 4]}, [200, 200, 50, 50, 50, 50]),
        ({"max_done": [*[None] * 3, 200, None, None]}, [50, 50, 50, 50, 200, 200]),
        ({"min_done": [None, None, 600, *[None] * 3]}, [200, 200, 200, 0, 0, 0]),
        (
            {"min_done": [None, None, 420, *[None] * 3], "max_per_step": [600, 0, *[600] * 4]},
            [210, 0, 210, 60, 60, 60],
        ),
    ],
    ids=str,
)
def test_the_even_schedule_spreads_what_a_limit_displaces(fields, even):
    assert limits_of({"prices": [9] * 6, "quantity": 600} | fields).even_schedule.tolist() == even


def test_half_a_share_rounds_as_it_did_in_the_first_release():
    caps, least = [6, 2, 1, 2, 2, 5, 4, 7, 4], [0, 0, 0, 0, 0, 1, 0, 0, 0]
    order = {"prices": [9] * 9, "quantity": 10, "min_per_step": least, "max_per_step": caps}
    assert limits_of(order).even_schedule.tolist() == [1, 1, 1, 1, 1, 2, 1, 1, 1]


def test_small_wishes_are_gathered_into_trades_that_keep_pace():
    limits = limits_of({"prices": [9] * 390, "quantity": 20_037, "lot_size": 100, "min_trade": 450})
    weights = 1 + np.linspace(-1, 1, 390) ** 2
    behind = weights.cumsum() * 20_037 / weights.sum() - limits.in_proportion(weights).cumsum()
    assert np.abs(behind).max() <= 550
    assert np.abs(behind).mean() <= 150
