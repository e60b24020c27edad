"""A re-plan knows today's volume, and what the price already holds."""

import numpy as np
import pytest

from blocksale import evaluate, solve
from blocksale.forecasts import replan
from tests.blocksale.forecasts.histories import BARS, CLEAN, csv, noted, plan

YESTERDAY, MORNING = BARS[: 11 * 78], BARS[11 * 78 : 11 * 78 + 36]  # up to 12:30


def busier(factor):
    return YESTERDAY + [bar._replace(volume=bar.volume * factor) for bar in MORNING]


def proceeds(request, schedule):
    return evaluate(request | {"schedule": schedule}).proceeds


@pytest.mark.parametrize("factor", [0.5, 1, 2])
def test_the_mornings_volume_changes_the_rest_of_today_and_nothing_else(factor):
    found = plan(busier(factor), now="12:30", horizon_days=2)
    usual = CLEAN.request["volumes"]
    assert found.request["volumes"][:42] == pytest.approx(
        np.multiply(usual[36:], factor**0.7), 0.01
    )
    assert found.request["volumes"][42:] == pytest.approx(usual)
    assert found.daily_volume == pytest.approx(CLEAN.daily_volume)
    assert found.request["impact_bps"] == pytest.approx(CLEAN.request["impact_bps"], rel=0.01)
    assert noted(found, f"{factor:.2f} times its usual volume")


def test_a_cap_is_weighed_against_the_updated_volume():
    def capped(factor):
        found = plan(busier(factor), quantity=150_000, now="12:30")
        return solve(found.request | {"max_participation": 0.05, "method": "vwap"})

    assert sum(capped(2).schedule) == 150_000
    with pytest.raises(ValueError, match="at most"):
        capped(1)


def test_a_current_price_is_not_charged_the_impact_of_the_shares_done():
    rest = {"quantity": 100_000, "now": "12:30"}
    fresh = plan(busier(1), **rest).request
    for found in (plan(busier(1), already_done=400_000, **rest),
                  plan(YESTERDAY, already_done=400_000, price=49.5, **rest)):  # fmt: skip
        assert found.request["impact_bps"] == pytest.approx(fresh["impact_bps"])
        assert found.request["penalty"] == fresh["penalty"]
        assert found.request["already_sold"] == 0
        assert noted(found, "not charged again")
    stale = plan(YESTERDAY, already_done=400_000, price=round(YESTERDAY[-1].price, 6), **rest)
    assert stale.request["already_sold"] == 400_000


@pytest.mark.parametrize("side", ["sell", "buy"])
@pytest.mark.parametrize("model", ["linear", "square_root"])
def test_at_the_price_that_the_model_expects_the_rest_earns_what_it_was_going_to(model, side):
    whole = plan(YESTERDAY, quantity="60%", horizon_days=3, impact_model=model, side=side).request
    ahead = np.round(np.cumsum(whole["volumes"]) / sum(whole["volumes"]) * whole["quantity"])
    done, rest = int(ahead[113]), np.diff(ahead)[113:]
    now = {"now": "2025-06-18T12:30", "done": done}
    stale = replan(whole, **now)
    push = whole["impact_bps"] * (done / whole["quantity"]) ** whole["penalty"]["exponent"]
    if transient := stale.get("transient_impact"):
        assert 0.5 * done < transient["initial"] < 0.7 * done
        push += transient["bps"] * (transient["initial"] / transient["shares"]) ** 0.5
    price = whole["prices"][0] * (1 - push / 10_000 * (1 if side == "sell" else -1))
    current = replan(whole, price=price, **now)
    assert proceeds(current, rest) == pytest.approx(proceeds(stale, rest), rel=5e-5)


@pytest.mark.parametrize("model", ["linear", "square_root"])
@pytest.mark.parametrize("given", [{}, {"daily_volume": 9e6}], ids=["", "a partial feed"])
def test_a_saved_request_with_fresh_bars_gives_what_a_new_forecast_gives(model, given):
    options = {"impact_model": model, "horizon_days": 2, **given}
    saved = plan(YESTERDAY, quantity=900_000, **options).request
    found = replan(saved, now="2025-06-17T12:30", done=200_000, bars=csv(busier(2)[-36:]))
    anew = plan(busier(2), quantity=700_000, already_done=200_000, now="12:30", **options).request
    for name in ("quantity", "volumes", "prices", "impact_bps", "volatility_bps"):
        assert found[name] == pytest.approx(anew[name], rel=1e-6), name
    assert found["timestamps"] == anew["timestamps"]


def test_a_step_that_is_under_way_keeps_what_is_left_of_it():
    saved = plan(BARS, step_minutes=60).request
    found = replan(saved | {"method": "vwap"}, now="15:40", done="90%")
    assert (found["timestamps"], found["method"]) == (["2025-06-18T15:40:00"], "vwap")
    assert found["volumes"] == pytest.approx([saved["volumes"][-1] * 2 / 3])


def test_bars_from_before_the_plan_are_refused():
    with pytest.raises(ValueError, match="No bar lies between") as caught:
        replan(plan(YESTERDAY).request, now="12:30", done=5, bars=csv(YESTERDAY))
    assert caught.value.parameter == "bars"


def test_a_now_before_the_first_day_leaves_the_whole_plan():
    found = plan(BARS, date="2025-06-18", now="2025-06-03T12:00", already_done=5)
    assert (found.request["volumes"], found.days_used) == (CLEAN.request["volumes"], 12)
    assert "no step has begun" in found.warnings[0]


def test_shares_of_earlier_days_have_partly_faded():
    found = plan(BARS, already_done=3_900_000, impact_model="square_root").request
    assert found["transient_impact"]["initial"] == pytest.approx(390_000 / np.log(2), rel=0.01)
