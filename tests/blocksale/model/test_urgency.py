import numpy as np
import pytest

from blocksale import Request
from blocksale.schema.order import problem_of


def aversion(cuts=1, price=50.0, **fields):
    volumes = np.repeat([4e5, 2e5, 1e5, 3e5], cuts) / cuts
    order = {"prices": [price] * len(volumes), "volumes": volumes, "quantity": 10**5}
    order |= {"impact_bps": 10, "volatility_bps": 60 / cuts**0.5, "urgency": "medium"}
    order |= {"temporary_impact": {"bps": 8, "exponent": 0.6}}
    return problem_of(Request.model_validate(order | fields)).risk_aversion


@pytest.mark.parametrize(
    "fields",
    [{}, {"temporary_impact": None}, {"temporary_impact": {"bps": 0}, "impact_bps": 0}],
    ids=str,
)
def test_it_depends_neither_on_the_currency_nor_on_the_length_of_a_step(fields):
    usual = aversion(**fields)
    assert usual > 0
    assert aversion(price=5000, **fields) * 100 == pytest.approx(usual, rel=1e-9)
    assert aversion(cuts=97, **fields) == pytest.approx(usual, rel=1e-9)


@pytest.mark.parametrize(("urgency", "multiple"), [("low", 0.25), ("medium", 1), ("high", 4)])
def test_it_charges_the_steady_risk_at_a_multiple_of_the_temporary_cost(urgency, multiple):
    value = 50 * 10**5
    cost, variance = value * 8e-4, (value * 120e-4) ** 2 / 3
    found = aversion(volumes=[250_000] * 4, urgency=urgency)
    assert found == pytest.approx(multiple * cost / variance)


def test_steps_before_the_window_change_nothing():
    late = {"prices": [50] * 6, "volumes": [9, 9, 4e5, 2e5, 1e5, 3e5]}
    assert aversion(**late, max_per_step=[0, 0, *[10**5] * 4]) == pytest.approx(aversion())


def test_without_any_risk_it_is_zero():
    assert aversion(volatility_bps=0) == 0


def test_at_the_extremes_it_is_still_a_valid_risk_aversion():
    for fields in (
        {"volatility_bps": 1e-150},
        {"temporary_impact": {"bps": 1e-310, "exponent": 2}},
    ):
        assert aversion(urgency=None, risk_aversion=aversion(**fields)) == aversion(**fields)
