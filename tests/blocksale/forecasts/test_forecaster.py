"""The request that a clean history gives, and the options that change it."""

from datetime import date, time

import numpy as np
import pytest
from pydantic import ValidationError

from blocksale import Request, forecast
from blocksale.forecasts import steps_in_days
from tests.blocksale.forecasts.histories import (
    DAILY_VOLUME,
    NEW_YORK,
    clocks,
    csv,
    daily,
    figures,
    history,
    misplaced,
    noted,
    plan,
    refusal,
    u_shape,
)

BARS = history()


def test_a_clean_history_gives_its_own_curves_and_a_flat_price():
    found = plan(BARS)
    request = Request.model_validate(found.request)
    shares = u_shape(range(78))

    assert request.prices == [round(BARS[-1].price, 6)] * 78
    assert request.timestamps[::77] == ["2025-06-18T09:30:00", "2025-06-18T15:55:00"]
    assert request.volumes == pytest.approx(DAILY_VOLUME * shares)
    assert request.volatility_bps[1:] == pytest.approx(120 * np.sqrt(shares[1:]), rel=1e-3)
    assert request.volatility_bps[0] == request.volatility_bps[1]
    assert found.daily_volume == pytest.approx(DAILY_VOLUME)
    assert found.daily_volatility_bps == pytest.approx(np.hypot(120, 50), rel=0.03)
    assert (found.days_used, found.step_minutes, found.timezone) == (12, 5, None)
    assert (found.start, found.end) == ("09:30", "16:00")
    for assumption in ("Almgren", "US stocks", "200 days' volume", "flat", "Holidays"):
        assert noted(found, assumption)
    assert found.warnings == []


def test_a_path_reads_as_its_bytes_do_and_prints_short(tmp_path):
    (tmp_path / "past.csv").write_bytes(csv(BARS))
    found = forecast(tmp_path / "past.csv", quantity=100_000, side="buy")
    assert found == plan(BARS, side="buy")
    assert repr(found).startswith("Forecast: buy 100,000 shares in 78 steps from 2025-06-18")
    assert len(repr(found)) < 1500


def test_the_figures_given_replace_those_of_the_history():
    given = {"price": 7.5, "daily_volume": 1e6, "daily_volatility_bps": 300}
    found, usual = plan(BARS, **given, shares_outstanding=16e6), plan(BARS)
    assert set(found.request["prices"]) == {7.5}
    assert sum(found.request["volumes"]) == pytest.approx(1e6)
    assert found.request["impact_bps"] == pytest.approx(0.314 * 300 * 0.1 * 2)
    scaled = np.array(usual.request["volatility_bps"]) * 300 / usual.daily_volatility_bps
    assert found.request["volatility_bps"] == pytest.approx(scaled)
    assert not noted(found, "200 days' volume")


def test_only_the_last_days_count():
    old = [bar._replace(volume=bar.volume * 9) for bar in BARS[: 8 * 78]]
    found = plan(old + BARS[8 * 78 :], days=4)
    assert (found.days_used, found.daily_volume) == (4, pytest.approx(DAILY_VOLUME))


def test_nothing_from_the_plans_date_on_is_used():
    assert figures(plan(BARS, date="2025-06-10")) == figures(plan(BARS[: 6 * 78]))


@pytest.mark.parametrize(
    ("options", "starts"),
    [
        ({"start": "10:00", "end": time(10, 20)}, ["10:00", "10:05", "10:10", "10:15"]),
        ({"start": "9:45", "end": "11:00", "step_minutes": 30}, ["09:45", "10:15", "10:45"]),
        ({"step_minutes": 120}, ["09:30", "11:30", "13:30", "15:30"]),
        ({"start": "08:00", "end": "09:40"}, ["09:30", "09:35"]),
        ({"now": "15:47"}, ["15:47", "15:50", "15:55"]),
    ],
)
def test_steps_fill_the_window_and_share_out_its_volume_and_variance(options, starts):
    bars = history(3, minutes=NEW_YORK)
    found = plan(bars, quantity=1000, **options).request
    by_minute = plan(bars, quantity=1000, **options | {"step_minutes": 1}).request
    assert [timestamp[11:16] for timestamp in found["timestamps"]] == starts
    assert sum(found["volumes"]) == pytest.approx(sum(by_minute["volumes"]))
    norms = [np.linalg.norm(each["volatility_bps"]) for each in (found, by_minute)]
    assert norms[0] == pytest.approx(norms[1])


def test_steps_are_no_shorter_than_the_bars():
    found = plan(history(minutes=NEW_YORK[::60]))
    assert clocks(found) == [f"{hour:02}:30" for hour in range(9, 16)]
    assert (found.step_minutes, found.end) == (60, "16:00")
    assert misplaced(found) < 1e-6


@pytest.mark.parametrize("window", [{}, {"start": "11:00", "end": "13:00"}])
def test_all_that_lies_between_two_days_is_risk_in_the_step_before(window):
    found = plan(history(14), horizon_days=3, **window)
    steps = len(found.request["prices"]) // 3
    dates = [timestamp[:10] for timestamp in found.request["timestamps"][::steps]]
    assert dates == ["2025-06-20", "2025-06-23", "2025-06-24"]
    volatility = found.request["volatility_bps"]
    assert np.linalg.norm(volatility[:steps]) == pytest.approx(found.daily_volatility_bps)
    assert volatility[steps - 1] > 45 > 25 > volatility[-1]


def test_a_replan_is_the_rest_of_the_mornings_request():
    morning = plan(BARS, quantity=500_000).request
    noon = plan(BARS, quantity=440_000, already_done=60_000, now="12:30").request
    rest = {name: each[36:] if isinstance(each, list) else each for name, each in morning.items()}
    assert noon == rest | {"quantity": 440_000, "already_sold": 60_000}


def test_a_replan_takes_its_date_and_price_from_a_day_that_is_running():
    so_far = BARS[: 11 * 78 + 36]
    found = plan(so_far, now="12:30")
    assert found.request["timestamps"][0] == "2025-06-17T12:30:00"
    assert (found.price, found.days_used) == (round(so_far[-1].price, 6), 11)
    assert plan(BARS, now="15:55").request["timestamps"] == ["2025-06-18T15:55:00"]


def test_with_daily_bars_a_step_is_a_day():
    found = plan(daily(), horizon_days=2, timezone="America/New_York")
    assert found.request["timestamps"] == ["2025-07-14", "2025-07-15"]
    assert found.request["volumes"] == [DAILY_VOLUME] * 2
    assert found.request["volatility_bps"] == pytest.approx([150, 150 * 0.8**0.5], rel=1e-4)
    assert found.request["execution"] == "even"
    assert (found.days_used, found.step_minutes, found.start) == (20, None, None)


@pytest.mark.parametrize(
    ("weekmask", "days", "following"),
    [("1111100", 10, [16, 17]), ("1111111", 12, [14, 15]), ("1111001", 9, [15, 16])],
)
def test_the_days_to_come_keep_the_markets_week(weekmask, days, following):
    found = plan(daily(days, weekmask=weekmask), horizon_days=2)
    assert found.request["timestamps"] == [str(date(2025, 6, day)) for day in following]


def test_a_file_of_volumes_alone_needs_only_a_price():
    file = "\n".join(["Time,Volume", *(f"{bar.time},{bar.volume:.0f}" for bar in BARS)]).encode()
    assert refusal(file).parameter == "price"
    found = plan(file, price=20)
    assert misplaced(found) < 1e-4
    assert (found.price, found.daily_volatility_bps) == (20, 200)
    assert noted(found, "set daily_volatility_bps")


def test_a_curve_by_the_clock_alone_gives_steps_by_the_clock():
    rows = (f"{bar.time:%H:%M},{bar.volume:.0f}" for bar in BARS[:78])
    file = "\n".join(["Time,Volume", *rows]).encode()
    assert plan(file, price=20).request["timestamps"][:2] == ["09:30:00", "09:35:00"]
    assert refusal(file, price=20, horizon_days=2).parameter == "date"
    dated = plan(file, price=20, horizon_days=2, date="2025-06-06")
    assert dated.request["timestamps"][::78] == ["2025-06-06T09:30:00", "2025-06-09T09:30:00"]


@pytest.mark.parametrize(
    ("bars", "options", "parameter", "words"),
    [
        (b"Date,Close\n2025-06-02,5\n2025-06-03,6", {}, "volume_column", "no traded volumes"),
        ([bar._replace(volume=0) for bar in BARS], {}, "volume_column", "no traded volumes"),
        (b"Close,Volume\n5.5,100\n6.5,200", {}, None, "no dates or times"),
        (BARS[:6], {}, None, "only 09:30 to"),
        (daily(3), {}, "daily_volatility_bps", "Too little history"),
        (daily(weekmask="1000000"), {}, None, "a week or more apart"),
        (daily(day_bps=2900 * 9), {}, "daily_volatility_bps", "several securities"),
        ([bar._replace(volume=1e15) for bar in BARS], {"step_minutes": 60}, None, "out of range"),
        (daily(), {"start": "10:00"}, "start", "Daily bars"),
        (BARS, {"start": "17:00", "end": "18:00"}, "start", "09:30 to 16:00"),
        (BARS, {"start": "12:00", "end": "11:00"}, "start", "Nothing trades"),
        (BARS, {"now": "16:00"}, "now", "no step is left"),
        (BARS, {"quantity": "900%", "end": "10:00", "horizon_days": "auto"}, "horizon_days", "250"),
        (BARS, {"date": "2025-06-02"}, "date", "a later day"),
        (BARS, {"quantity": 10**8}, "quantity", "horizon_days"),
        (history(2, minutes=range(1440)), {"horizon_days": 70, "step_minutes": 1}, "horizon_days",
         "100,800 steps"),
    ],
)  # fmt: skip
def test_a_refusal_names_its_cause(bars, options, parameter, words):
    error = refusal(bars, **options)
    assert (error.parameter, words in str(error)) == (parameter, True)
    assert error.preview.rows


@pytest.mark.parametrize(
    "options",
    [
        {"quantity": 0},
        {"quantity": 1.5},
        {"start": "25:00"},
        {"now": "lunch"},
        {"timezone": "New York"},
        {"timezone": "../UTC"},
        {"price": float("nan")},
        {"daily_volume": float("inf")},
        {"date": "9999-12-31"},
        {"step_minute": 5},
        {"quantity": "-5%"},
        {"horizon_days": "soon"},
    ],
    ids=str,
)
def test_a_bad_option_is_refused_by_name(options):
    error = refusal(BARS, **options)
    assert isinstance(error, ValidationError)
    assert error.errors()[0]["loc"] == tuple(options)


def test_the_size_may_be_a_part_of_the_volume_or_a_value():
    assert plan(BARS, quantity="8%").request["quantity"] == 312_000
    assert plan(BARS, quantity="250k").request["quantity"] == 250_000
    assert forecast(csv(BARS), value=1_000_020, price=40).request["quantity"] == 25_000
    assert refusal(BARS, quantity=None, value=3).parameter == "value"
    assert refusal(BARS, quantity=None).errors()[0]["loc"] == ("quantity",)
    assert refusal(BARS, value=1e6).errors()[0]["loc"] == ("value",)


@pytest.mark.parametrize(
    ("options", "days"),
    [
        ({"quantity": "10%"}, 1),
        ({"quantity": "10.1%"}, 2),
        ({"quantity": "300%"}, 30),
        ({"quantity": "14%", "end": "12:45"}, 3),
        ({"quantity": "8%", "now": "12:45"}, 2),
    ],
)
def test_auto_is_the_fewest_days_at_a_tenth_of_the_volume(options, days):
    found = plan(BARS, horizon_days="auto", step_minutes=195, **options)
    assert found.horizon_days == len({each[:10] for each in found.request["timestamps"]}) == days


def test_days_turn_into_steps():
    order = Request.model_validate(plan(BARS, horizon_days=3, now="15:00").request)
    assert steps_in_days(order, [1, 3]) == [12, 168]
    with pytest.raises(ValidationError, match="The plan has 3 days"):
        steps_in_days(order, [4])


def test_the_request_carries_what_the_forecast_assumed():
    found = plan(BARS, quantity="20%", security="ACME", timezone="Asia/Dhaka")
    request = Request.model_validate(found.request)
    assert (request.security, request.impact_shares) == ("ACME", 780_000)
    assert (request.source.timezone, request.source.notes) == ("Asia/Dhaka", found.notes)
    assert request.source.warnings == found.warnings != []
    assert len(request.source.assumptions) == 2
