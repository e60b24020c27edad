"""Histories in UTC or a named zone, also across a change of the clocks."""

from datetime import UTC, date
from zoneinfo import ZoneInfo

import pytest

from tests.blocksale.forecasts.histories import (
    BARS,
    assert_as_clean,
    clocks,
    daily,
    history,
    noted,
    plan,
    refusal,
    with_extended_hours,
)


def in_utc(zone, first, **settings):
    bars = history(first=first, zone=ZoneInfo(zone), **settings)
    return [bar._replace(time=bar.time.astimezone(UTC)) for bar in bars]


@pytest.mark.parametrize("hours", [list, with_extended_hours])
@pytest.mark.parametrize(
    ("zone", "first", "utc_open", "offset"),
    [
        ("America/New_York", date(2025, 3, 7), "13:30", "-04:00"),
        ("America/New_York", date(2025, 2, 21), "13:30", "-04:00"),
        ("America/Chicago", date(2025, 10, 27), "15:30", "-06:00"),
        ("Europe/Berlin", date(2025, 3, 24), "07:30", "+02:00"),
        ("Asia/Tokyo", date(2025, 3, 3), "00:30", "+09:00"),
    ],
)
def test_utc_times_line_up_across_a_change_of_the_clocks(zone, first, utc_open, offset, hours):
    bars = hours(in_utc(zone, first))
    local, utc = plan(bars, timezone=zone), plan(bars)
    assert_as_clean(local)
    assert local.request["timestamps"][0].endswith(f"T09:30:00{offset}")
    assert utc.request["timestamps"][0].endswith(f"T{utc_open}:00+00:00")
    assert utc.request["volumes"] == pytest.approx(local.request["volumes"])
    assert (local.timezone, utc.timezone, utc.days_used) == (zone, "UTC", 12)
    assert noted(utc, "moves by an hour") == (zone != "Asia/Tokyo")


def test_a_named_zone_follows_a_change_of_the_clocks_that_is_still_to_come():
    bars = in_utc("America/New_York", date(2025, 2, 19))
    found = plan(bars, timezone="America/New_York", horizon_days=2)
    opens = ["2025-03-07T09:30:00-05:00", "2025-03-10T09:30:00-04:00"]
    assert found.request["timestamps"][::78] == opens


@pytest.mark.parametrize("now", [None, "17:30"])
@pytest.mark.parametrize(("days", "following"), [(3, "2025-01-09"), (5, "2025-01-13")])
def test_an_evening_that_spills_past_midnight_in_utc_is_no_new_day(days, following, now):
    bars = with_extended_hours(in_utc("America/New_York", date(2025, 1, 6), days=days))
    assert plan(bars, now=now).request["timestamps"][0].startswith(following)


def test_a_history_that_ends_before_todays_open_plans_today():
    found = plan(with_extended_hours(BARS)[: 11 * 192 + 60])
    assert found.request["timestamps"][0] == "2025-06-17T09:30:00"


@pytest.mark.parametrize("bars_today", [4, 36])
@pytest.mark.parametrize("first", [date(2025, 3, 3), date(2025, 10, 27)])
def test_the_first_morning_after_a_change_of_the_clocks_shows_it(first, bars_today):
    bars = in_utc("America/New_York", first)[: 5 * 78 + bars_today + 1]
    found = plan(bars[:-1], now=f"{bars[-1].time:%H:%M}")
    assert found.request["timestamps"][0] == bars[-1].time.isoformat()
    assert len(clocks(found)) == 78 - bars_today


def test_offsets_alone_give_the_wall_clock():
    found = plan(history(first=date(2025, 3, 3), zone=ZoneInfo("America/New_York")))
    assert_as_clean(found)
    assert (found.request["timestamps"][0], found.timezone) == ("2025-03-19T09:30:00", None)


def test_a_daily_bar_keeps_its_date_in_any_zone():
    for bars in (daily(5, zone=UTC), in_utc("Asia/Tokyo", date(2025, 6, 2), days=5, minutes=[0])):
        zone = "Asia/Tokyo" if bars[0].time.hour else "America/New_York"
        assert plan(bars, timezone=zone).request["timestamps"] == ["2025-06-09"]


def test_times_on_the_wrong_clock_are_refused():
    spring = in_utc("America/New_York", date(2025, 3, 3))
    unmarked = [bar._replace(time=bar.time.replace(tzinfo=None)) for bar in spring]
    assert refusal(spring, start="09:30", end="16:00").parameter == "timezone"
    assert refusal(spring, now="11:00").parameter == "timezone"
    assert refusal(unmarked, timezone="America/New_York").parameter == "file_timezone"


@pytest.mark.parametrize("name", ["EST", "ET", "edt", "america/new_york", "US/Eastern"])
def test_a_zones_usual_name_keeps_summer_time(name):
    found = plan(in_utc("America/New_York", date(2025, 5, 1)), timezone=name)
    assert found.request["timestamps"][0] == "2025-05-19T09:30:00-04:00"


@pytest.mark.parametrize(
    ("name", "advice"),
    [("CST", "Chicago or Asia/Shanghai"), ("Londn", "Europe/London"), ("ZZT", "America/New_York")],
)
def test_an_unclear_zone_is_refused_with_advice(name, advice):
    assert advice in str(refusal(BARS, timezone=name))


def test_a_fixed_offset_is_doubted_as_a_markets_zone():
    found = plan(in_utc("Europe/London", date(2025, 5, 1)), timezone="GMT")
    assert "no summer time" in found.warnings[0]


def test_a_close_that_moves_with_new_yorks_clocks_is_no_shift_of_the_session():
    bars = history(10, first=date(2025, 2, 24), minutes=range(600, 1080, 15))
    found = plan(bars + history(4, first=date(2025, 3, 10), minutes=range(600, 1020, 15)))
    assert (found.start, found.end, noted(found, "moves by an hour")) == ("10:00", "17:00", False)
