import numpy as np
import pytest

from blocksale import solve
from tests import naive
from tests.blocksale.checks import solved_cases

ORDER = {"prices": [100] * 4, "quantity": 100}


@pytest.mark.parametrize(
    ("limits", "uniform", "fire_sale"),
    [
        ({}, [25, 25, 25, 25], [100, 0, 0, 0]),
        ({"quantity": 2}, [1, 0, 1, 0], [2, 0, 0, 0]),
        ({"max_per_step": [10, 40, 40, 40]}, [10, 30, 30, 30], [10, 40, 40, 10]),
        ({"min_per_step": [0, 0, 0, 40]}, [20, 20, 20, 40], [60, 0, 0, 40]),
        ({"lot_size": 30}, [30, 30, 30, 10], [100, 0, 0, 0]),
    ],
    ids=str,
)
def test_each_is_as_near_as_the_limits_allow(limits, uniform, fire_sale):
    assert solve(ORDER | limits | {"method": "uniform"}).schedule == uniform
    assert solve(ORDER | limits | {"method": "fire_sale"}).schedule == fire_sale


def test_vwap_follows_the_volumes_if_there_are_any():
    assert solve(ORDER | {"volumes": [10, 0, 30, 10]}).benchmarks.vwap.schedule == [20, 0, 60, 20]
    assert solve(ORDER | {"volumes": [0] * 4}).benchmarks.vwap is None
    assert solve(ORDER).benchmarks.vwap is None


def test_no_allowed_schedule_is_ever_ahead_of_the_fire_sale():
    for request, _ in solved_cases(400, steps=5, quantity=12, limited=True):
        fastest = np.cumsum(list(naive.schedules(request)), axis=1).max(axis=0)
        assert np.cumsum(solve(request | {"method": "fire_sale"}).schedule).tolist() == list(
            fastest
        )
