"""The two models of impact: their published examples, their range, and how they compare."""

from itertools import groupby
from pathlib import Path

import numpy as np
import pytest

from blocksale import evaluate, forecast, solve
from blocksale.forecasts import default_impact_model
from tests.blocksale.forecasts.histories import (
    BARS,
    DAILY_VOLUME,
    NEW_YORK,
    history,
    noted,
    plan,
    refusal,
    warned,
)

EVEN = history(2, minutes=NEW_YORK, shape=lambda minutes: np.full(390, 1 / 390))
IBM = {"daily_volume": 6.561e6, "shares_outstanding": 1728e6, "daily_volatility_bps": 157}
DRI = {"daily_volume": 1.929e6, "shares_outstanding": 168e6, "daily_volatility_bps": 226}


@pytest.mark.parametrize("side", ["sell", "buy"])
@pytest.mark.parametrize(
    ("stock", "end", "permanent", "temporary", "realised"),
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
    stock, end, permanent, temporary, realised, side
):
    quantity = round(stock["daily_volume"] / 10)
    found = plan(EVEN, quantity=quantity, side=side, end=end, step_minutes=1, **stock)
    done = np.linspace(0, quantity, len(found.request["prices"]) + 1).round()
    costs = evaluate(found.request | {"schedule": np.diff(done)}).costs
    bps = 10_000 / (quantity * found.price)
    assert found.request["impact_bps"] == pytest.approx(permanent, abs=1)
    assert costs.temporary * bps == pytest.approx(temporary, abs=1)
    assert (costs.permanent + costs.temporary) * bps == pytest.approx(realised, abs=1)


def test_an_order_beyond_the_models_range_is_noted_and_then_refused():
    usual = plan(EVEN, quantity=DAILY_VOLUME // 10)
    assert not warned(usual, "The order is")
    assert warned(plan(EVEN, quantity=DAILY_VOLUME // 10, end="10:09"), "100% of all that trades")
    assert warned(plan(EVEN, quantity=DAILY_VOLUME, horizon_days=10), "set impact_model")
    error = refusal(EVEN, quantity=50 * DAILY_VOLUME, horizon_days=100)
    assert (error.parameter, "50.0 days' volume" in str(error)) == ("quantity", True)


def cost_bps(request, schedule):
    costs = evaluate(request | {"schedule": schedule}).costs
    return (
        10_000 * sum(amount for _, amount in costs) / (request["quantity"] * request["prices"][0])
    )


def even_share(request):
    done = np.round(request["quantity"] * np.cumsum(request["volumes"]) / sum(request["volumes"]))
    return np.diff(done, prepend=0)


def test_the_square_root_has_its_stated_size_and_halves_with_each_days_volume():
    options = {"quantity": "400%", "horizon_days": 9, "daily_volatility_bps": 150}
    found = plan(BARS, impact_model="square_root", start="11:00", end="15:00", **options)
    transient = found.request["transient_impact"]
    assert found.request["impact_bps"] == pytest.approx(0.7 * 150 * 2 / 3)
    assert (transient["bps"], transient["shares"]) == pytest.approx((70, DAILY_VOLUME))
    assert np.sum(1 / np.array(transient["half_life"][:48])) == pytest.approx(1)
    assert found.request["temporary_impact"] == plan(BARS, **options).request["temporary_impact"]
    assert noted(found, "are assumptions")
    assert not warned(found, "extrapolation")


@pytest.mark.parametrize(("days", "bps"), [(2, 121), (10, 84), (40, 61)])
def test_three_days_volume_costs_less_the_longer_it_takes(days, bps):
    apple = {"daily_volume": 17.1e6, "daily_volatility_bps": 140, "quantity": 48_000_000}
    found = plan(BARS, horizon_days=days, step_minutes=30, impact_model="square_root", **apple)
    even = cost_bps(found.request, even_share(found.request))
    assert even == pytest.approx(bps, rel=0.02)
    assert 0.98 * even < solve(found.request).shortfall_bps < even


@pytest.mark.parametrize("model", ["linear", "square_root"])
def test_the_scale_multiplies_every_part_of_the_impact(model):
    usual, scaled = (plan(BARS, impact_model=model, impact_scale=k).request for k in (1, 1.5))
    schedule = {"schedule": even_share(usual)}
    costs = [[cost for _, cost in evaluate(each | schedule).costs] for each in (usual, scaled)]
    assert costs[1] == pytest.approx(1.5 * np.array(costs[0]))
    assert scaled["volatility_bps"] == usual["volatility_bps"]


def test_auto_takes_the_square_root_above_half_a_days_volume():
    found = (plan(BARS, quantity=size, impact_model="auto") for size in ("49%", "51%"))
    assert [each.impact_model for each in found] == ["linear", "square_root"]
    assert plan(BARS, quantity="51%").impact_model == "linear"
    assert default_impact_model(["urgency", "temporary_impact.bps"]) == "auto"
    assert default_impact_model(["penalty.exponent"]) == "linear"


def test_a_saved_forecasts_impact_follows_a_change_of_quantity():
    for model in ("linear", "square_root"):
        small, large = (plan(BARS, quantity=n, impact_model=model).request for n in (10**5, 10**6))
        schedule = even_share(large)
        changed = cost_bps(small | {"quantity": 10**6}, schedule)
        assert changed == pytest.approx(cost_bps(large, schedule))


@pytest.mark.parametrize("side", ["sell", "buy"])
@pytest.mark.parametrize("models", [("linear", "square_root"), ("square_root", "linear")])
def test_a_large_orders_result_says_what_the_other_model_makes_of_it(models, side):
    options = {"quantity": "80%", "horizon_days": 3, "step_minutes": 60, "side": side}
    own, other = (
        plan(BARS, impact_model=model, **options).request | {"half_spread_bps": 2}
        for model in models
    )
    result = solve(own | {"method": "vwap"})
    assert result.other_model.impact_model == models[1]
    assert result.other_model.shortfall_bps == pytest.approx(cost_bps(other, result.schedule))
    assert solve(plan(BARS, quantity="10%").request | {"method": "vwap"}).other_model is None


@pytest.mark.parametrize(("model", "quantity"), [("linear", "10%"), ("square_root", "60%")])
@pytest.mark.parametrize("days", [1, 3])
def test_daily_bars_agree_with_the_minute_bars_that_they_sum(days, model, quantity):
    file = Path(__file__).parents[3] / "examples/history.csv"
    rows = [line.split(",") for line in file.read_text().splitlines()[1:]]
    sums = ["date,close,volume"]
    for day, bars in groupby(rows, lambda row: row[0][:10]):
        _, prices, volumes = zip(*bars, strict=True)
        sums.append(f"{day},{prices[-1]},{sum(map(int, volumes))}")
    options = {"horizon_days": days, "daily_volatility_bps": 160, "impact_model": model}
    daily, minutes = (
        solve(forecast(each, quantity=quantity, **options).request | {"method": "vwap"})
        for each in ("\n".join(sums).encode(), file)
    )
    assert daily.shortfall_bps == pytest.approx(minutes.shortfall_bps, rel=0.1)
    assert daily.risk_bps == pytest.approx(minutes.risk_bps, rel=0.1)
