"""Random markets whose true hours are known, and histories of them as vendors would write them."""

from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from blocksale.files import Bars, Preview
from blocksale.files.result import PriceColumns

# Zones without a main exchange, so that the hours come from the bars alone.
ZONES = ["America/Chicago", "Europe/Malta", "Asia/Dhaka", "Australia/Hobart"]
TWISTS = [
    "none", "extended hours", "strays", "prints at the bells", "no first volume", "quiet afternoon",
    "new close", "new open", "short weekday", "half day", "another week", "a Saturday", "a night",
]  # fmt: skip


class Case(NamedTuple):
    bars: Bars
    options: dict
    steps: list[str]  # the true ones
    story: str


def _spells(random):
    opens = int(random.choice([480, 510, 525, 540, 555, 570, 600]))
    closes = opens // 30 * 30 + int(random.choice([300, 330, 345, 360, 390, 420, 435, 480, 510]))
    if random.random() < 0.65:
        return [(opens, closes)]
    lunch = int(random.choice([675, 690, 720]))
    return [(opens, lunch), (lunch + int(random.choice([15, 30, 60, 90])), max(closes, 870))]


def random_case(seed):
    random = np.random.default_rng(seed)
    twist, usual = TWISTS[seed % len(TWISTS)], _spells(random)
    width = int(random.choice([1, 5, 5, 15, 30, 60], p=[0.25, 0.2, 0.2, 0.25, 0.05, 0.05]))
    at_ends = random.random() < 0.25 and width < 30
    # A quarter-past market's bars of 15 minutes, stamped at their ends, are just like another's.
    at_ends &= width < 15 or not np.any(np.mod(usual, 30))
    trades_a_day = random.choice([np.inf, np.inf, np.inf, 300, 100, 40])
    zone = random.choice([None, *ZONES], p=[0.6, 0.1, 0.1, 0.1, 0.1])
    week = "1111001" if twist == "another week" else "1111100"
    first = date(2025, 1, 6) + timedelta(int(random.integers(330)))
    *days, planned = np.busday_offset(first, range(26), "forward", week).tolist()
    if twist == "a Saturday":
        days = sorted([*days, np.busday_offset(days[12], 0, "forward", "Sat").tolist()])
    if twist == "a night":
        usual = [*usual, (1260, int(random.choice([1380, 1500, 1590])))]
    moved, since = int(random.choice([-60, -30, 30, 60])), days[-int(random.integers(2, 20))]
    odd_weekday, half_day = random.choice([planned.weekday(), 2]), days[random.integers(24)]

    def spells_on(day):
        edges = np.ravel(usual)
        if twist == "new close" and day >= since:
            edges[-1] += moved
        if twist == "new open" and day >= since:
            edges[0] += moved
        if twist == "short weekday" and day.weekday() == odd_weekday:
            edges[-1] -= 45
        if twist == "half day" and day == half_day:
            edges = np.array([edges[0], 675])
        return edges.reshape(-1, 2).tolist()

    times, volumes = [], []
    for day in days:
        by_minute = _day(random, spells_on(day), trades_a_day, twist)
        by_bar = by_minute.reshape(-1, width).sum(axis=1)
        starts = np.flatnonzero(by_bar)
        if twist == "no first volume" and len(starts):
            by_bar[starts[0]] = 0
        midnight = datetime.combine(day, time(), ZoneInfo(zone) if zone else None)
        times += [midnight + timedelta(minutes=(bar + at_ends) * width) for bar in starts.tolist()]
        volumes += by_bar[starts].tolist()
    prices = (
        50 * np.exp(np.cumsum(random.normal(0, 0.05 / len(times) ** 0.5, len(times))))
    ).tolist()
    if zone:
        times = [each.astimezone(UTC) for each in times]
    columns = PriceColumns(price="close", volume="volume", time="time")

    step, midnight = max(width, 5), datetime.combine(planned, time())
    starts = [each for start, end in spells_on(planned) for each in range(start, end, step)]
    return Case(
        Bars(prices, volumes, times, columns, [], Preview()),
        {"timezone": zone} if zone else {},
        [(midnight + timedelta(minutes=each)).isoformat() for each in starts],
        f"{twist} in {usual}: width {width}, at ends {at_ends}, {trades_a_day} trades, {zone}",
    )


def _day(random, spells, trades, twist):
    """The shares in each minute of two days, since a night may run into the second."""
    minutes = np.concatenate([np.arange(start, end) for start, end in spells])
    opens, closes = spells[0][0], spells[-1][1]
    rates = np.zeros(2880)
    rates[minutes] = 1 + 8 * np.linspace(-0.5, 0.5, len(minutes)) ** 2
    if twist == "quiet afternoon":
        rates[(opens + closes) // 2 :] /= 8
    if twist == "extended hours":
        rates[240:opens] = 0.02 + 0.3 / np.arange(opens - 240, 0, -1) ** 0.5
        rates[closes:1230] = 0.02 + 0.5 / np.arange(1, 1231 - closes) ** 0.5
    if trades < np.inf:
        counts = random.poisson(rates / rates.sum() * trades * random.lognormal(0, 0.4))
        counts[[opens, closes - 1]] += random.random(2) < 0.8
        shares = counts * 100 * random.lognormal(0.5, 0.7, 2880)
    else:
        shares = 1000 * rates * random.lognormal(0, 0.5, 2880) * random.lognormal(0, 0.3)
    if twist == "strays":
        near = np.r_[opens - 90 : opens, closes : closes + 150]
        shares[random.choice(near, random.poisson(1.5))] += 150
    if twist == "prints at the bells":
        shares[[end for _, end in spells if end % 30 == 0]] += shares.sum() * random.choice(
            [0.002, 0.1]
        )
    return shares.round()
