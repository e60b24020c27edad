import time
from bisect import bisect_left

import pytest

from blocksale import Basket, Request, solve, solve_basket
from blocksale.solver import compile_kernels
from tests.blocksale.baskets.lists import desk_list, with_matrix, with_transient
from worker.jobs.lanes import lane_of

DESK = {"impact_bps": 20, "penalty": {"kind": "power"}, "volatility_bps": 5}
DESK |= {"temporary_impact": {"bps": 10, "shares": 10**6}}
FADING = {"transient_impact": {"bps": 30, "shares": 10**9, "half_life": 20}}


@pytest.mark.parametrize(
    ("steps", "fields", "lane"),
    [
        (100, {}, "quick"),
        (1000, {}, "quick"),
        (390, {"max_per_step": 10**7}, "quick"),
        (1000, {"max_per_step": 10**7}, "long"),
        (5000, {}, "long"),
        (5000, {"options": {"time_limit": 0.1}}, "quick"),
        (5000, {"options": {"bound": "paper"}}, "long"),
        (5000, {"method": "uniform"}, "long"),
        (5000, {"method": "uniform", "options": {"bound": "paper"}}, "quick"),
        (100, {"method": "exact", "quantity": 10**5}, "quick"),
        (1000, {"method": "exact", "quantity": 10**5}, "long"),
        (100, {"method": "ts1"}, "long"),
        (100, {"method": "ts2"}, "long"),
        (10, {"method": "ils"}, "quick"),
        (200, {"method": "ils"}, "long"),
        (5000, DESK, "quick"),
        (23_400, DESK, "long"),
        (1000, DESK | {"lot_size": 10**6}, "long"),
        (1000, DESK | {"penalty": {"kind": "arctan"}}, "long"),
        (78, DESK | {"fee_per_trade": 5}, "quick"),
        (390, DESK | {"fee_per_trade": 5}, "long"),
        (390, DESK | {"min_trade": 500}, "long"),
        (390, DESK | {"min_trade": 500, "method": "twap", "options": {"bound": "paper"}}, "long"),
        (78, DESK | {"options": {"frontier": 12}}, "quick"),
        (1000, DESK | {"options": {"frontier": 12}}, "long"),
        (390, DESK | {"confidence": 0.95}, "quick"),
        (1000, DESK | {"confidence": 0.95}, "long"),
        (1000, DESK | {"options": {"horizons": list(range(100, 1000, 100))}}, "long"),
        (1000, DESK | FADING, "quick"),
        (390, DESK | FADING | {"lot_size": 100}, "long"),
        (390, DESK | {"execution": "even", "lot_size": 100}, "long"),
        (100, DESK | {"method": "exact", "quantity": 10**5}, "long"),
    ],
)
def test_the_lane_follows_the_size_the_costs_and_the_method(steps, fields, lane):
    request = Request.model_validate({"prices": [100] * steps, "quantity": 10**9, **fields})
    assert lane_of(request) == lane


def is_long(request):
    return lane_of(request) == "long"


def flat(**fields):
    """Flat prices are the slowest to prove."""
    return lambda steps: Request(**{"prices": [100] * steps, "quantity": 10**9, **fields})


GROWING = {
    "paper": flat(),
    "caps": flat(max_per_step=10**8),
    "exact": flat(method="exact", quantity=10**5),
    "ts2": flat(method="ts2"),
    "ils": flat(method="ils"),
    "desk": flat(**DESK, urgency="medium"),
    "arctan": flat(**DESK | {"penalty": {"kind": "arctan"}}, urgency="medium"),
    "fees": flat(**DESK, fee_per_trade=5000, urgency="medium"),
    "frontier": flat(**DESK, options={"frontier": 12}),
    "confidence": flat(**DESK, confidence=0.95),
    "transient": flat(**DESK, **FADING, urgency="medium"),
    "transient lots": flat(**DESK, **FADING, lot_size=10**5, urgency="medium"),
    "basket": lambda orders: Basket(**with_transient(with_matrix(desk_list(orders)))),
    "basket in lots": lambda steps: Basket(**desk_list(3, steps, lot_size=100)),
}


@pytest.fixture(scope="module")
def kernels():
    compile_kernels()


@pytest.mark.usefixtures("kernels")
@pytest.mark.parametrize("kind", GROWING)
def test_the_largest_job_of_the_quick_lane_is_quick(kind):
    """In processor time, which a busy machine hardly changes, and with room for a slow one."""
    size = 10
    while not is_long(GROWING[kind](2 * size)):
        size *= 2
    size += bisect_left(range(size + 1, 2 * size), True, key=lambda n: is_long(GROWING[kind](n)))
    request = GROWING[kind](size)
    assert not is_long(request)
    deadline = time.thread_time() + 4 * 0.35
    solver = solve_basket if isinstance(request, Basket) else solve
    result = solver(request, should_stop=lambda: time.thread_time() > deadline)
    assert result.stopped_by == "finished", size
