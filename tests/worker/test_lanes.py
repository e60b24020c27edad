import itertools

import pytest

from blocksale import Request
from tests.worker.quick_jobs import DESK, FADING, GROWING, largest_quick, solved
from worker.jobs.lanes import lane_of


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


# A solver asks whether to stop after each chunk of its work, so the count does not depend on the
# machine's speed. These are under twice today's counts. `make lanes` gives the times.
MOST_CHUNKS = {"paper": 70, "caps": 70, "exact": 70, "ts2": 1100, "ils": 70, "desk": 9}
MOST_CHUNKS |= {"arctan": 70, "fees": 11, "frontier": 300, "confidence": 200, "transient": 11}
MOST_CHUNKS |= {"transient lots": 17, "basket": 60, "basket in lots": 450}


@pytest.mark.parametrize("kind", GROWING)
def test_the_largest_job_of_the_quick_lane_takes_little_work(kind):
    request, chunks = largest_quick(kind), itertools.count()
    assert lane_of(request) == "quick"
    result = solved(request, should_stop=lambda: next(chunks) > MOST_CHUNKS[kind])
    assert result.stopped_by == "finished"
