"""Limits against brute force: what they allow, and that every wish is made allowed."""

import itertools

import numpy as np

from blocksale.schema.order import Order, problem_of
from tests import naive
from tests.blocksale.model.tight_orders import possible, tight_request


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
    larger = (naive.random_request(s, quantity=90, limited=True, costs=True) for s in range(700))
    for request in filter(possible, [*map(tight_request, range(1500)), *larger]):
        limits, steps, quantity = limits_of(request), len(request["prices"]), request["quantity"]
        wild = rng.uniform(-0.5, 1.5, steps) * quantity
        for wish in (wild, np.sort(wild), np.zeros(steps), np.full(steps, quantity)):
            assert naive.allowed(request, limits.nearest(wish).tolist()), request
        for weights in (np.ones(steps), rng.random(steps) ** 9, np.eye(steps)[0]):
            assert naive.allowed(request, limits.in_proportion(weights).tolist()), request
