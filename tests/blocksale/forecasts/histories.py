"""Simulated histories with a known volume curve and volatility, for tests to damage."""

from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pytest

from blocksale import forecast

DAILY_VOLUME = 3_900_000
NEW_YORK = range(570, 960)


class Bar(NamedTuple):
    time: datetime
    price: float
    volume: float


def u_shape(minutes):
    shape = 1 + 8 * (np.linspace(0, 1, len(minutes)) - 0.5) ** 2
    return shape / shape.sum()


def history(
    days=12,
    *,
    first=date(2025, 6, 2),
    minutes=NEW_YORK[::5],
    shape=u_shape,
    day_bps=120,
    night_bps=50,
    noise=0.0,
    weekmask="1111100",
    zone=None,
):
    """Every move has its stated size and a random sign, so that the estimates can be exact."""
    random = np.random.default_rng(7)
    shares, price, bars = shape(minutes), 50.0, []
    for day in np.busday_offset(first, range(days), weekmask=weekmask).tolist():
        price *= np.exp(random.choice([-1, 1]) * night_bps / 10_000)
        moves = random.choice([-1, 1], len(minutes)) * np.sqrt(shares) * day_bps / 10_000
        prices = price * np.exp(np.cumsum(moves))
        volumes = DAILY_VOLUME * shares * random.lognormal(-(noise**2) / 2, noise, len(minutes))
        midnight = datetime.combine(day, time(), zone)
        times = [midnight + timedelta(minutes=minute) for minute in minutes]
        bars += map(Bar, times, prices.tolist(), volumes.tolist())
        price = prices[-1]
    return bars


def daily(days=30, **settings):
    return history(days, minutes=[0], **{"day_bps": 150, "night_bps": 0} | settings)


def csv(bars):
    rows = (f"{bar.time.isoformat()},{bar.price:.6f},{bar.volume:.4f}" for bar in bars)
    return "\n".join(["Time,Close,Volume", *rows]).encode()


def plan(bars, **options):
    file = bars if isinstance(bars, bytes) else csv(bars)
    return forecast(file, **{"quantity": 100_000} | options)


def refusal(bars, **options):
    with pytest.raises(ValueError) as caught:  # noqa: PT011
        plan(bars, **options)
    return caught.value


def figures(found):
    """The request, without the words about it."""
    return {name: each for name, each in found.request.items() if name != "source"}


def clocks(found):
    return [timestamp[11:16] for timestamp in found.request["timestamps"]]


def noted(found, words):
    return any(words in note for note in found.notes)


def warned(found, words):
    return any(words in note for note in found.warnings) and noted(found, words)


def misplaced(found, shares=None):
    """The share of the day's volume that is forecast in the wrong step."""
    volumes = np.array(found.request["volumes"])
    shares = u_shape(volumes) if shares is None else shares
    return np.abs(volumes / volumes.sum() - shares).sum() / 2


BARS = history()
CLEAN = plan(BARS)


def assert_as_clean(found, clean=CLEAN):
    assert clocks(found) == clocks(clean)
    assert found.request["volumes"] == pytest.approx(clean.request["volumes"], rel=0.005)
    assert found.daily_volatility_bps == pytest.approx(clean.daily_volatility_bps, rel=0.03)


def with_extended_hours(bars):
    """Thin trading from 04:00 to 20:00, busier next to the session."""
    prices = {}
    for _, day in groupby(bars, lambda bar: bar.time.date()):
        first, *_, last = day
        for minutes in range(5, 335, 5):
            prices[first.time - timedelta(minutes=minutes)] = first.price, 9000 / minutes
        for minutes in range(5, 245, 5):
            prices[last.time + timedelta(minutes=minutes)] = last.price, 120_000 / minutes
    return sorted(bars + [Bar(time, *rest) for time, rest in prices.items()])
