"""Limits against brute force: which orders are possible, and that every wish is made allowed."""

import itertools
import random

import numpy as np
import pytest
from pydantic import ValidationError

from blocksale import Request
from blocksale.schema.order import Order, problem_of
from tests import naive


def tight_request(seed):
    """A tiny order in which every kind of limit is likely to bind."""
    rng = random.Random(seed)
    steps, quantity = rng.randint(1, 5), rng.randint(1, 13)
    least_trade = rng.randint(0, 5)

    def each(values):
        return [rng.choice(values) for _ in range(steps)]

    marks = sorted(each(range(quantity + 2)))
    limits = {
        "lot_size": rng.randint(1, 4),
        "min_trade": least_trade,
        "min_per_step": each([0, 0, 0, 0, 1, 3]),
        "max_per_step": rng.choice([least_trade, least_trade + 1, each(range(9))]),
        "min_done": [rng.choice([None, None, y, y // 2]) for y in marks],
        "max_done": [rng.choice([None, None, y, y + 3, 2 * y + 5]) for y in marks],
    }
    given = {name: value for name, value in limits.items() if rng.random() < 0.6}
    return {"prices": [100.0] * steps, "quantity": quantity, "impact_bps": 0} | given


def limits_of(request):
    return problem_of(Order.model_validate(request)).limits


def possible(request):
    return naive.optimum(request) > -np.inf


def test_an_order_is_refused_exactly_when_no_schedule_exists():
    refused = 0
    for request in map(tight_request, range(3000)):
        if possible(request):
            Request.model_validate(request)
        else:
            refused += 1
            with pytest.raises(ValidationError):
                Request.model_validate(request)
    assert 500 < refused < 2500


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
    larger = (naive.random_request(s, quantity=90, limited=True, costs=True) for s in range(700))
    for request in filter(possible, [*map(tight_request, range(1500)), *larger]):
        limits, steps, quantity = limits_of(request), len(request["prices"]), request["quantity"]
        wild = rng.uniform(-0.5, 1.5, steps) * quantity
        for wish in (wild, np.sort(wild), np.zeros(steps), np.full(steps, quantity)):
            assert naive.allowed(request, limits.nearest(wish).tolist()), request
        for weights in (np.ones(steps), rng.random(steps) ** 9, np.eye(steps)[0]):
            assert naive.allowed(request, limits.in_proportion(weights).tolist()), request
