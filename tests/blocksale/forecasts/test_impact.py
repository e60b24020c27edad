"""The published examples of the impact model, as the DROP library quotes them, and its range."""

import numpy as np
import pytest

from blocksale import evaluate
from tests.blocksale.forecasts.histories import (
    DAILY_VOLUME,
    NEW_YORK,
    history,
    plan,
    refusal,
    warned,
)

EVEN = history(2, minutes=NEW_YORK, shape=lambda minutes: np.full(390, 1 / 390))
IBM = {"daily_volume": 6.561e6, "shares_outstanding": 1728e6, "daily_volatility_bps": 157}
DRI = {"daily_volume": 1.929e6, "shares_outstanding": 168e6, "daily_volatility_bps": 226}


@pytest.mark.parametrize("side", ["sell", "buy"])
@pytest.mark.parametrize(
    ("stock", "end", "lasting", "temporary", "realised"),
    [
        (IBM, "10:09", 20, 22, 32),
        (IBM, "10:48", 20, 15, 25),
        (IBM, "12:45", 20, 8, 18),
        (DRI, "10:09", 22, 32, 43),
        (DRI, "10:48", 22, 21, 32),
        (DRI, "12:45", 22, 12, 23),
    ],
)
def test_a_tenth_of_the_days_volume_costs_what_is_published(
    stock, end, lasting, temporary, realised, side
):
    quantity = round(stock["daily_volume"] / 10)
    found = plan(EVEN, quantity=quantity, side=side, end=end, step_minutes=1, **stock)
    done = np.linspace(0, quantity, len(found.request["prices"]) + 1).round()
    costs = evaluate(found.request | {"schedule": np.diff(done)}).costs
    bps = 10_000 / (quantity * found.price)
    assert found.request["impact_bps"] == pytest.approx(lasting, abs=1)
    assert costs.temporary * bps == pytest.approx(temporary, abs=1)
    assert (costs.permanent + costs.temporary) * bps == pytest.approx(realised, abs=1)


def test_an_order_beyond_the_models_range_is_noted_and_then_refused():
    usual = plan(EVEN, quantity=DAILY_VOLUME // 10)
    assert not warned(usual, "The order is")
    assert warned(plan(EVEN, quantity=DAILY_VOLUME // 10, end="10:09"), "100% of all that trades")
    assert warned(plan(EVEN, quantity=DAILY_VOLUME, horizon_days=10), "extrapolation")
    error = refusal(EVEN, quantity=50 * DAILY_VOLUME, horizon_days=100)
    assert (error.parameter, "50.0 days' volume" in str(error)) == ("quantity", True)
