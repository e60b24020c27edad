"""Histories as markets and vendors make them. Each must give what the clean one gives."""

from datetime import date, timedelta
from itertools import accumulate

import numpy as np
import pytest

from blocksale import Request
from tests.blocksale.forecasts.histories import (
    BARS,
    CLEAN,
    DAILY_VOLUME,
    NEW_YORK,
    Bar,
    assert_as_clean,
    clocks,
    daily,
    figures,
    history,
    misplaced,
    noted,
    plan,
    refusal,
    u_shape,
    warned,
    with_extended_hours,
)


@pytest.mark.parametrize("hours", [list, with_extended_hours])
@pytest.mark.parametrize("day", [5, 17], ids=["half day", "unfinished last day"])
def test_a_short_day_is_left_out(day, hours):
    found = plan(hours([bar for bar in BARS if bar.time.day != day or bar.time.hour < 13]))
    assert_as_clean(found)
    assert found.days_used == 11
    assert noted(found, f"unfinished days: 2025-06-{day:02}")


def test_a_short_day_is_made_up_for_with_an_earlier_one():
    assert plan(BARS[:-40], days=5).days_used == 5


def test_a_day_that_has_only_just_begun_is_left_out():
    assert plan(BARS[:-77]).days_used == 11


@pytest.mark.parametrize("days", [2, 12])
def test_missing_bars_are_holes_rather_than_lulls(days):
    bars = history(days)
    found = plan([bar for index, bar in enumerate(bars) if index not in (0, 30, 31, 100)])
    assert clocks(found) == clocks(CLEAN)
    assert misplaced(found) < 1e-4
    assert found.daily_volume == pytest.approx(DAILY_VOLUME, rel=1e-3)


def test_a_bar_missing_from_the_only_day_is_still_a_step():
    found = plan(BARS[:30] + BARS[31:78])
    assert clocks(found) == clocks(CLEAN)
    assert warned(found, "1 day makes a rough")
    assert noted(found, "no night")


def test_one_huge_print_hardly_moves_the_curve():
    bars = list(BARS)
    bars[118] = bars[118]._replace(volume=20 * DAILY_VOLUME)
    found = plan(bars)
    assert misplaced(found) < 0.005
    assert found.daily_volume == pytest.approx(DAILY_VOLUME)


@pytest.mark.parametrize("bar", [77, 78, 120])
def test_one_bad_price_is_neither_a_split_nor_the_risk(bar):
    bars = list(BARS)
    bars[bar] = bars[bar]._replace(price=bars[bar].price / 2)
    found = plan(bars)
    assert_as_clean(found)
    assert noted(found, "far from both its neighbours")
    assert not noted(found, "taken for a split")


@pytest.mark.parametrize("filler", ["none", "zeros", "a stray trade"])
def test_a_lunch_break_has_no_steps_and_its_move_is_risk(filler):
    bars = history(minutes=[*range(540, 690, 5), *range(750, 930, 5)])
    jumps = accumulate(1 - 2 * (bar.time.day % 2) if bar.time.time().isoformat() == "12:30:00"
                       else 0 for bar in bars)  # fmt: skip
    bars = [b._replace(price=b.price * 1.005**n) for b, n in zip(bars, jumps, strict=True)]
    lunches = [Bar(b.time + timedelta(minutes=30), b.price, 0) for b in bars[29::66]]
    extra = {"none": [], "zeros": lunches, "a stray trade": [lunches[3]._replace(volume=500)]}
    found = plan(sorted(bars + extra[filler]))
    assert clocks(found)[29:31] == ["11:25", "12:30"]
    assert misplaced(found) < 1e-6
    assert found.request["volatility_bps"][29] == pytest.approx(51, rel=0.1)
    assert noted(found, "09:00 to 11:30 and 12:30 to 15:30")


@pytest.mark.parametrize("hours", [list, with_extended_hours])
@pytest.mark.parametrize("width", [1, 5])
def test_the_closing_auction_counts_in_the_last_step(width, hours):
    bars = history(minutes=NEW_YORK[::width])
    closes = bars[390 // width - 1 :: 390 // width]
    auctions = [Bar(bar.time + timedelta(minutes=width), bar.price, 800_000) for bar in closes]
    found, clean = plan(hours(sorted(bars + auctions))), plan(bars)
    assert clocks(found) == clocks(clean)
    added = np.subtract(found.request["volumes"], clean.request["volumes"])
    assert added == pytest.approx([0] * 77 + [800_000], abs=1)
    assert noted(found, "auction at 16:00")


def test_an_auction_after_a_pause_is_a_step_of_its_own():
    bars = history(minutes=range(540, 1050))
    auctions = [Bar(b.time + timedelta(minutes=6), b.price, 900_000) for b in bars[509::510]]
    found = plan(sorted(bars + auctions))
    assert clocks(found)[-2:] == ["17:25", "17:35"]
    assert found.request["volumes"][-1] == pytest.approx(900_000)


def test_extended_hours_are_left_out_unless_asked_for():
    bars = with_extended_hours(BARS)
    assert_as_clean(plan(bars))
    early = plan(bars, start="09:00")
    assert early.request["volumes"][:6] == pytest.approx(9000 / np.arange(30, 0, -5))
    assert early.request["impact_bps"] == pytest.approx(CLEAN.request["impact_bps"])
    assert min(early.request["volatility_bps"]) > 0


@pytest.mark.parametrize("ratio", [2, 1.5, 4, 20, 1 / 2, 1 / 10])
@pytest.mark.parametrize("bars", [BARS, daily(12)], ids=["minutes", "days"])
def test_a_split_is_neither_risk_nor_a_change_in_volume(bars, ratio):
    old = [Bar(b.time, b.price * ratio, b.volume / ratio) for b in bars if b.time.day < 13]
    found = plan(old + bars[len(old) :])
    assert_as_clean(found, plan(bars))
    assert warned(found, "on 2025-06-13. That is taken for a split")


def test_a_fall_on_news_is_no_split():
    found = plan([bar._replace(price=bar.price * (0.8 if bar.time.day > 9 else 1)) for bar in BARS])
    assert found.daily_volume == pytest.approx(DAILY_VOLUME)
    assert 1.2 < found.daily_volatility_bps / CLEAN.daily_volatility_bps < 2
    assert warned(found, "far from the others")


@pytest.mark.parametrize("seconds_early", [0, 1])
@pytest.mark.parametrize("width", [1, 5, 15])
def test_bars_may_be_stamped_at_their_ends(width, seconds_early):
    bars = history(3, minutes=NEW_YORK[::width])
    late = timedelta(minutes=width, seconds=-seconds_early)
    found = plan([bar._replace(time=bar.time + late) for bar in bars])
    assert figures(found) == figures(plan(bars))


@pytest.mark.parametrize(("per_day", "tolerance"), [(1500, 0.04), (40, 0.12)])
def test_trades_give_the_curve_that_they_are_drawn_from(per_day, tolerance):
    random, bars = np.random.default_rng(1), history(20, minutes=NEW_YORK)
    drawn = [
        bars[390 * day + minute]
        for day in range(20)
        for minute in random.choice(390, per_day, p=u_shape(NEW_YORK))
    ]
    trades = [Bar(b.time + timedelta(seconds=random.uniform(0, 59)), b.price, 100) for b in drawn]
    found = plan(sorted(trades), quantity=100)
    assert clocks(found) == clocks(CLEAN)
    assert misplaced(found) < tolerance
    assert found.daily_volume == pytest.approx(100 * per_day, rel=0.03)
    assert found.daily_volatility_bps == pytest.approx(130, rel=0.12)
    assert found.days_used >= 18


def test_a_thin_stock_keeps_its_closing_auction():
    random = np.random.default_rng(2)
    bars = [
        bar._replace(volume=30_000 if f"{bar.time:%H:%M}" == "15:59" else 1000)
        for bar in history(20, minutes=NEW_YORK)
        if random.random() < 0.18 or f"{bar.time:%H:%M}" == "15:59"
    ]
    volumes = plan(bars, quantity=100).request["volumes"]
    assert volumes[-1] == pytest.approx(30_720, rel=0.05)
    assert volumes[1:-1] == pytest.approx([900] * 76, rel=0.35)


def test_a_quiet_afternoon_is_not_extended_hours():
    shares = np.repeat([10, 1], [30, 48]) / 348
    assert misplaced(plan(history(shape=lambda _: shares)), shares) < 1e-6


def test_a_market_that_never_closes_has_no_session_to_find():
    found = plan(history(14, minutes=range(0, 1440, 15), weekmask="1111111", noise=0.3))
    assert (found.start, found.end, len(clocks(found))) == ("00:00", "24:00", 96)


def test_running_totals_are_refused():
    bars = [bar._replace(volume=1000 * (index % 78 + 1)) for index, bar in enumerate(BARS)]
    assert refusal(bars).parameter == "volume_column"


@pytest.mark.parametrize("seed", range(60))
def test_any_scraps_of_a_history_give_a_valid_request_or_a_refusal(seed):
    random = np.random.default_rng(seed)
    start, width = random.integers(1400), random.choice([1, 2, 5, 7, 30, 60, 240])
    minutes = range(start, min(start + random.integers(1, 900), 1440), width)
    bars = history(random.integers(1, 9), first=date(2025, 3, 5), minutes=minutes, noise=seed % 3)
    bars = [
        Bar(bar.time, bar.price * random.choice([1, 3], p=[0.99, 0.01]), bar.volume * (draw < 0.9))
        for bar, draw in zip(bars, random.random(len(bars)), strict=True)
        if draw > (0, 0.5, 0.85)[seed // 3 % 3]
    ]
    options = {"horizon_days": 1 + seed % 2, "now": "12:00" if seed % 5 == 0 else None}
    try:
        found = plan(bars or BARS[:1], quantity=10, **options)
    except ValueError as error:
        assert hasattr(error, "parameter")  # noqa: PT017
    else:
        assert min(Request.model_validate(found.request).volumes) > 0
