import pytest

from blocksale import Request
from worker.jobs.lanes import lane_of

DESK = {"impact_bps": 20, "penalty": {"kind": "power"}, "volatility_bps": 5}
DESK |= {"temporary_impact": {"bps": 10, "shares": 10**6}}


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
        (100, DESK | {"method": "exact", "quantity": 10**5}, "long"),
    ],
)
def test_only_what_is_sure_to_be_quick_takes_the_quick_lane(steps, fields, lane):
    request = Request.model_validate({"prices": [100] * steps, "quantity": 10**9, **fields})
    assert lane_of(request) == lane
