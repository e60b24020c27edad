"""Fitting the impact's scale to reviews."""

import numpy as np
import pytest
from pydantic import ValidationError

from blocksale import calibrate, review
from blocksale.schema.amendments import overlaid
from tests.blocksale.forecasts.histories import BARS, plan
from tests.simulated_fills import simulated_review


def reviewed(shortfall, impact=10, risk=20, scale=1):
    """Of an order that also pays a spread of 3 bps."""
    figures = {"shortfall_bps": shortfall, "impact_bps": impact, "risk_bps": risk}
    return figures | {"expected_bps": impact + 3, "impact_scale": scale}


def test_orders_are_weighted_by_their_risk_and_only_their_impact_is_scaled():
    found = calibrate([reviewed(23, risk=10), reviewed(13, impact=20, scale=2)])
    assert found.impact_scale == pytest.approx((4 * 2 + 1 * 1) / 5)
    assert found.standard_error == pytest.approx(1.25**-0.5)
    assert (found.orders, found.orders_needed, found.conclusive) == (2, 10, False)
    assert "2 orders are too few to tell" in found.verdict


def test_the_orders_that_it_asks_for_are_enough():
    orders = [reviewed(13 + index / 1e6, risk=21) for index in range(100)]
    assert calibrate(orders[:20]).orders_needed == 71
    assert [calibrate(orders[:count]).conclusive for count in (70, 71)] == [False, True]


def test_costs_that_scatter_beyond_their_risk_widen_the_error():
    found = calibrate([reviewed(13 + 100), reviewed(13 - 100)])
    assert found.standard_error == pytest.approx(10)


def test_orders_without_a_risk_are_left_out():
    assert calibrate([reviewed(20), reviewed(20, risk=None), reviewed(20, risk=0)]).orders == 1
    with pytest.raises(ValidationError, match="volatility_bps"):
        calibrate([reviewed(20, risk=None)])


def test_an_impact_stated_over_the_forecasts_is_left_out():
    request = plan(BARS, quantity=1000, step_minutes=390, impact_scale=2).request
    fills = [{"time": request["timestamps"][0], "qty": 1000, "price": request["prices"][0]}]
    modelled, stated = (
        review(overlaid(request, changes), fills, schedule=[1000])
        for changes in ({}, {"impact_bps": 50})
    )
    assert (modelled.impact_scale, stated.impact_scale) == (2, None)
    found = calibrate([reviewed(20), stated.model_dump()])
    assert found.impact_scale == pytest.approx(1.7)
    assert found.notes == ["Left out for an impact that was set by hand: 1 of the reviews."]
    with pytest.raises(ValidationError, match="by hand"):
        calibrate([stated])


def test_a_negative_scale_is_not_offered():
    found = calibrate([reviewed(-index, risk=1) for index in range(10, 22)])
    assert (found.impact_scale < 0, found.conclusive) == (True, False)
    assert "set impact_scale" not in found.verdict


def test_simulated_fills_give_back_their_markets_scale_whatever_the_plans_had():
    chance = np.random.default_rng(0)
    found = calibrate(simulated_review(chance, 2.5, planned) for planned in [0.5, 1, 3] * 30)
    assert found.impact_scale == pytest.approx(2.5, abs=2 * found.standard_error)
    assert found.standard_error < 0.2
    assert f"set impact_scale to {found.impact_scale:.2g}" in found.verdict


def test_the_interval_holds_the_true_scale_in_95_of_100_runs():
    def holds(seed):
        chance = np.random.default_rng(seed)
        found = calibrate([simulated_review(chance, 1.7) for _ in range(4)])
        return abs(found.impact_scale - 1.7) <= 1.96 * found.standard_error

    assert 92 <= sum(map(holds, range(300))) / 3 <= 98
