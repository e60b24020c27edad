"""Hours found from the bars alone: right, or with a warning, but never silently wrong."""

import json
from datetime import date, timedelta
from pathlib import Path

import pytest

from blocksale import forecast
from tests.blocksale.forecasts.histories import (
    BARS,
    CLEAN,
    DAILY_VOLUME,
    Bar,
    assert_as_clean,
    clocks,
    daily,
    history,
    noted,
    plan,
    refusal,
    warned,
    with_extended_hours,
)
from tests.blocksale.forecasts.markets import TWISTS, random_case

FOLDER = Path(__file__).resolve().parents[4] / "shared" / "hours"
EXPECTED = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.exists() else {}
TOLERANCES = {"daily_volume": 0.05, "daily_volatility_bps": 0.25, "price": 0.001}
OF_HOURS = ("set exchange", "set bar_times", "set start", "The hours were")


@pytest.mark.parametrize("name", EXPECTED)
def test_each_invented_file_gives_what_is_stated(name):
    expected = EXPECTED[name]
    found = forecast(FOLDER / name, **expected["parameters"])
    times = found.request["timestamps"]
    exact = {"steps": len(times), "first_timestamp": times[0], "last_timestamp": times[-1]}
    for field in expected.keys() & exact:
        assert exact[field] == expected[field]
    for field in expected.keys() & TOLERANCES:
        assert getattr(found, field) == pytest.approx(expected[field], rel=TOLERANCES[field])
    assert found.warnings or not expected.get("must_warn")


def test_random_markets_are_right_or_warn_and_mostly_just_right():
    cases = [random_case(seed) for seed in range(8 * len(TWISTS))]
    right = sure = 0
    for case in cases:
        found = forecast(case.bars, quantity=10, **case.options)
        is_right = [each[:19] for each in found.request["timestamps"]] == case.steps
        warns = any(warned(found, words) for words in OF_HOURS)
        assert is_right or warns, case.story
        right, sure = right + is_right, sure + (not warns)
    assert right > 0.85 * len(cases)
    assert sure > 0.5 * len(cases)


@pytest.mark.parametrize("extended", [False, True])
def test_a_first_bar_with_prices_but_no_volume_is_open(extended):
    bars = with_extended_hours(BARS) if extended else BARS
    written = []
    for place, (time, price, volume) in enumerate(bars):
        is_reported = 570 < 60 * time.hour + time.minute < 960
        written.append(Bar(time, price + place % 2 / 1000, volume * is_reported))
    found = plan(written)
    assert clocks(found) == clocks(CLEAN)
    assert found.request["volumes"] == pytest.approx(CLEAN.request["volumes"], rel=0.05)


def test_a_first_trade_that_is_mostly_late_does_not_shift_the_bars():
    bars = history(minutes=[*range(540, 695, 5), *range(750, 925, 5)])
    found = plan([bar for bar in bars if f"{bar.time:%H:%M}" != "09:00" or bar.time.day % 3 == 0])
    assert (found.start, found.end, noted(found, "its end")) == ("09:00", "15:25", False)


@pytest.mark.parametrize("options", [{}, {"exchange": "XTKS"}])
def test_a_first_bar_that_is_always_missing_does_not_shift_the_bars(options):
    minutes = [*range(545, 695, 5), *range(750, 925, 5)]
    found = plan(history(minutes=minutes), **options)
    as_stated = plan(history(minutes=minutes), bar_times="start", **options)
    assert found.request["volumes"] == as_stated.request["volumes"]
    assert noted(found, "to 11:30 and 12:30 to")


@pytest.mark.parametrize("seed", [2686, 9485])
def test_a_thin_stocks_short_weekday_is_doubted(seed):
    case = random_case(seed)
    assert warned(forecast(case.bars, quantity=10, **case.options), "to be sure of the hours on")


@pytest.mark.parametrize("days", [2, 5, 12])
@pytest.mark.parametrize("close", [900, 990])
def test_new_hours_keep_the_closing_surge_and_the_days_volume(close, days):
    new = history(days, first=date(2025, 6, 18), minutes=range(570, close, 5))
    found = plan(BARS + [bar._replace(price=bar.price * BARS[-1].price / 50) for bar in new])
    volumes = found.request["volumes"]
    assert len(volumes) == (close - 570) // 5
    assert volumes[-1] == max(volumes[1:]) > 2.5 * min(volumes)
    assert sum(volumes) == pytest.approx(DAILY_VOLUME)
    assert noted(found, "The hours were 09:30 to 16:00 before 2025-06-18")


def test_one_day_of_other_hours_is_an_exception_but_is_told():
    found = plan(BARS + history(1, first=date(2025, 6, 18), minutes=range(570, 1020, 5)))
    assert clocks(found) == clocks(CLEAN)
    assert warned(found, "The last day trades 09:30 to 17:00")


def test_each_weekday_of_a_plan_has_its_own_hours():
    bars = [bar for bar in history(20) if bar.time.weekday() < 4 or bar.time.hour < 14]
    times = plan(bars, horizon_days=5).request["timestamps"]
    assert (len(times), times[-1]) == (4 * 78 + 54, "2025-07-04T13:55:00")
    assert not warned(plan(bars), "too rare")


@pytest.mark.parametrize("weeks", [1, 2, 3])
def test_a_changed_trading_week_is_followed_or_told(weeks):
    old = daily(15, first=date(2025, 6, 1), weekmask="1111001")
    found = plan(old + daily(5 * weeks, first=date(2025, 6, 23)), horizon_days=5)
    weekdays = [date.fromisoformat(each).weekday() for each in found.request["timestamps"]]
    assert weekdays == [0, 1, 2, 3, 4] if weeks > 1 else warned(found, "trading week is in doubt")


def test_two_holidays_a_week_apart_do_not_close_their_weekday():
    bars = daily(20, first=date(2025, 12, 10))
    found = plan([bar for bar in bars if f"{bar.time:%d}" not in ("25", "01")], horizon_days=2)
    assert found.request["timestamps"] == ["2026-01-07", "2026-01-08"]


def test_bar_times_settles_what_the_file_cannot():
    bars = history(minutes=range(600, 990, 30))
    assert warned(plan(bars), "Bars of 30 minutes")
    assert clocks(plan(bars, bar_times="end"))[::12] == ["09:30", "15:30"]


NIGHTS = {
    "to 23:00": [*range(540, 900, 5), *range(1260, 1380, 5)],
    "to 02:30": [*range(540, 900, 5), *range(1260, 1590, 5)],
}


@pytest.mark.parametrize("night", NIGHTS)
def test_a_night_dated_by_its_trading_day_gives_what_true_dates_give(night):
    bars = history(15, minutes=NIGHTS[night], night_bps=20)

    def by_trading_day(time):
        eve = (time - timedelta(hours=6)).date()
        later = timedelta(3 if eve.weekday() == 4 else 1) - (time.date() - eve)
        return time if 6 < time.hour < 20 else time + later

    true = plan(bars := bars[: -len(NIGHTS[night]) + 72])
    found = plan([bar._replace(time=by_trading_day(bar.time)) for bar in bars])
    assert found.request == true.request | {"source": found.request["source"]}
    assert len(clocks(true)) == len(NIGHTS[night])
    assert warned(found, "next trading day")
    assert not noted(true, "next trading day")


def test_a_session_through_midnight_takes_a_window_and_a_replan():
    bars = history(minutes=range(1290, 1680, 5))
    assert clocks(plan(bars, start="23:30", end="00:30"))[::11] == ["23:30", "00:25"]
    found = plan(bars[:-24], now="02:00")
    assert found.request["timestamps"][::23] == ["2025-06-18T02:00:00", "2025-06-18T03:55:00"]
    assert found.date == date(2025, 6, 17)


@pytest.mark.parametrize("factor", [100, 1 / 100])
@pytest.mark.parametrize("since", [5 * 78, 8 * 78 + 30, 11 * 78], ids=["night", "noon", "last day"])
def test_pence_turned_into_pounds_is_no_split(since, factor):
    found = plan([bar._replace(price=bar.price * factor) for bar in BARS[:since]] + BARS[since:])
    assert_as_clean(found)
    assert warned(found, "a new unit")


def test_volumes_that_are_money_are_divided_or_doubted():
    bars = [Bar(bar.time, round(bar.price, 2), round(bar.volume)) for bar in BARS]
    found = plan([bar._replace(volume=bar.volume * bar.price) for bar in bars])
    assert_as_clean(found)
    assert warned(found, "taken for money")
    inexact = [bar._replace(volume=round(bar.volume * bar.price * 1.0003, 2)) for bar in bars]
    assert warned(plan(inexact), "have cents")
    assert plan(bars).warnings == []


def test_a_constant_volume_is_doubted():
    assert warned(plan([bar._replace(volume=5) for bar in BARS], quantity=10), "hardly shares")


def test_a_date_that_seems_closed_or_is_far_off_is_told():
    assert warned(plan(BARS, date="2025-06-21"), "Saturday, 2025-06-21")
    assert warned(plan(BARS, date="2025-09-01"), "ends 76 days before")
    assert warned(plan(history(first=date(2025, 12, 9))), "2025-12-25: set exchange")
    assert plan(BARS, date="2025-06-23").warnings == []
    assert refusal(BARS, date="2025-06-02").parameter == "date"
