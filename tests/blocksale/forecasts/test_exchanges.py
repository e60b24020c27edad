"""An exchange's calendar, and what the bars may say against it."""

import subprocess
import sys
from datetime import UTC, date, datetime
from itertools import groupby
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pytest

from blocksale.forecasts.exchanges import _USUAL_NAMES, exchange_code, zone_of
from blocksale.forecasts.zones import MAIN_EXCHANGES
from tests.blocksale.forecasts.histories import (
    BARS,
    CLEAN,
    DAILY_VOLUME,
    assert_as_clean,
    clocks,
    csv,
    daily,
    history,
    noted,
    plan,
    refusal,
    warned,
)

DECEMBER = history(16, first=date(2026, 12, 1))
NEW_YORK = "America/New_York"


def steps_by_day(found):
    days = groupby(each[:10] for each in found.request["timestamps"])
    return {day: len(list(steps)) for day, steps in days}


@pytest.mark.parametrize("given", [{"exchange": "XNYS"}, {"exchange": "nyse"}, {"timezone": "ET"}])
def test_new_york_has_a_half_day_and_a_holiday_at_christmas(given):
    found = plan(DECEMBER, horizon_days=3, **given)
    assert steps_by_day(found) == {"2026-12-23": 78, "2026-12-24": 42, "2026-12-28": 78}
    assert (found.exchange, found.timezone, found.warnings) == ("XNYS", NEW_YORK, [])
    assert found.request["source"]["closes"][1] == "2026-12-24T13:00:00-05:00"
    assert noted(found, "XNYS is closed on 2026-12-25")


def test_a_short_day_keeps_its_closing_surge_and_a_closed_day_has_no_risk():
    found = plan(DECEMBER, horizon_days=3, exchange="XNYS")
    whole, half = np.split(np.array(found.request["volumes"][:120]), [78])
    assert half[-12:] / half[-1] == pytest.approx(whole[-12:] / whole[-1])
    assert half.sum() == pytest.approx(DAILY_VOLUME * 42 / 78)
    variances = np.square(found.request["volatility_bps"])
    assert variances[78:120].sum() == pytest.approx(50**2 + 120**2 * 42 / 78, rel=0.05)


def test_daily_bars_skip_a_holiday_too():
    found = plan(daily(16, first=date(2026, 12, 1)), horizon_days=3, exchange="XNYS")
    assert found.request["timestamps"] == ["2026-12-23", "2026-12-24", "2026-12-28"]
    assert found.request["volumes"] == pytest.approx(DAILY_VOLUME * np.array([1, 42 / 78, 1]))


def test_a_closed_date_moves_on_with_a_warning():
    found = plan(DECEMBER, date="2026-12-25", exchange="XNYS")
    assert found.date == date(2026, 12, 28)
    assert warned(found, "XNYS is closed on Friday, 2026-12-25")


def test_hourly_bars_get_the_open_and_the_break_that_they_cannot_show():
    bars = history(minutes=[540, 600, 660, 780, 840, 900])
    found = plan(bars, exchange="HKEX")
    assert clocks(found) == ["09:30", "10:30", "11:30", "13:00", "13:30", "14:30", "15:30"]
    assert (found.daily_volume, found.warnings) == (pytest.approx(DAILY_VOLUME), [])
    assert warned(plan(bars), "set exchange")


def test_the_bars_overrule_hours_that_they_contradict():
    bars = history(minutes=range(600, 1020, 15))
    found = plan(bars, exchange="BVMF", horizon_days=2)
    assert steps_by_day(found) == {"2025-06-18": 28, "2025-06-20": 28}
    assert warned(found, "10:00 to 18:00, and the bars 10:00 to 17:00")
    unasked = plan(bars, timezone="America/Sao_Paulo")
    assert (unasked.exchange, unasked.warnings) == (None, [])
    assert noted(unasked, "set exchange to BVMF")


def test_the_bars_overrule_days_that_they_contradict():
    found = plan(history(12, weekmask="1111111"), exchange="XNYS")
    assert (found.exchange, found.date) == (None, date(2025, 6, 14))
    assert warned(found, "when the bars trade")


def test_a_plan_goes_on_past_the_calendars_end_with_a_warning():
    bars = history(18, first=date(2026, 12, 7), minutes=[*range(570, 690, 5), *range(780, 900, 5)])
    found = plan(bars, exchange="XSHG", horizon_days=3)
    assert steps_by_day(found) == {"2026-12-31": 48, "2027-01-01": 48, "2027-01-04": 48}
    assert warned(found, "does not reach 2027-01-01")


@pytest.mark.parametrize("clock", ["Asia/Singapore", "UTC", "America/Chicago"])
def test_bars_on_the_users_own_clock_need_file_timezone(clock):
    bars = [
        bar._replace(time=bar.time.astimezone(ZoneInfo(clock)).replace(tzinfo=None))
        for bar in history(zone=ZoneInfo(NEW_YORK))
    ]
    assert_as_clean(plan(bars, exchange="XNYS", file_timezone=clock))
    assert refusal(bars, exchange="XNYS").parameter == "file_timezone"
    assert warned(plan(bars, timezone=NEW_YORK), "set file_timezone")


def test_an_exchanges_plan_may_be_on_another_clock():
    bars = history(zone=ZoneInfo(NEW_YORK))
    found = plan(bars, exchange="XNYS", timezone="Asia/Singapore", horizon_days=2)
    opens = [datetime.fromisoformat(each) for each in found.request["timestamps"][::78]]
    assert opens == [datetime(2025, 6, day, 13, 30, tzinfo=UTC) for day in (18, 20)]
    assert found.request["volumes"][:78] == pytest.approx(CLEAN.request["volumes"])


def test_an_unknown_exchange_is_refused_with_names_like_it():
    error = refusal(BARS, exchange="NASDAK")
    assert (error.parameter, "NASDAQ" in str(error)) == ("exchange", True)


def test_the_tables_of_names_agree_with_the_calendars():
    assert all(exchange_code(code) == code for code in _USUAL_NAMES.values())
    for city, code in MAIN_EXCHANGES.items():
        zone = next(each for each in available_timezones() if each.rpartition("/")[2] == city)
        for month in (1, 7):
            noon = datetime(2026, month, 1, 12)
            assert ZoneInfo(zone).utcoffset(noon) == ZoneInfo(zone_of(code)).utcoffset(noon), city


def test_no_calendar_is_loaded_until_one_is_needed():
    script = (
        "import sys, blocksale; blocksale.forecast(sys.stdin.buffer, quantity=100); "
        "sys.exit('pandas' in sys.modules or 'exchange_calendars' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], input=csv(BARS), check=False).returncode == 0
    )
