"""Writing small files and reading them back."""

import math
import random
from datetime import datetime, timedelta
from typing import NamedTuple

import pytest

from blocksale.files import PriceFileError, Reading, read_bars


def read(content, max_rows=100_000, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_bars(content, Reading(**options), max_rows=max_rows).price_file()


def refusal(content, **options):
    with pytest.raises(PriceFileError) as caught:
        read(content, **options)
    return caught.value


def table(header, *rows):
    return "".join(f"{line}\n" for line in (header, *rows))


def midnights(*days):
    return [f"{day}T00:00:00" for day in days]


class Bar(NamedTuple):
    t: datetime
    o: float
    h: float
    l: float  # noqa: E741
    c: float
    v: int
    vwap: float
    n: int


def invented_bars(count=8, seed=0, price=40.0, minutes=None, night=0.3):
    """Weekdays, or bars of some minutes. `night` is the move to the open, as a share of a bar's."""
    chance = random.Random(seed)
    time = datetime(2031, 1, 27, 9, 30) if minutes else datetime(2031, 1, 27)
    sigma = 0.003 if minutes else 0.012
    bars = []
    for _ in range(count):
        first = round(price * math.exp(chance.gauss(0, night * sigma)), 2)
        price = round(first * math.exp(chance.gauss(0, sigma)), 2)
        high = round(max(first, price) * (1 + chance.random() * sigma / 2), 2)
        low = round(min(first, price) * (1 - chance.random() * sigma / 2), 2)
        volume = 100 * chance.randint(200, 9_000)
        vwap = round((first + high + low + price) / 4, 4)
        bars.append(
            Bar(time, first, high, low, price, volume, vwap, volume // chance.randint(80, 200))
        )
        time += timedelta(minutes=minutes) if minutes else timedelta(1 + 2 * (time.weekday() == 4))
    return bars


def written(header, line, bars):
    """`line` is a format with a bar's fields, and with `money`, `lots` and `unix` too."""
    lines = []
    for bar in bars:
        unix = int((bar.t - datetime(1970, 1, 1)).total_seconds())
        more = {"money": bar.v * bar.vwap, "lots": bar.v // 100, "unix": unix}
        lines.append(line(bar) if callable(line) else line.format(**bar._asdict(), **more))
    return table(header, *lines).lstrip("\n")


def assert_reads(found, bars):
    assert found.prices == [bar.c for bar in bars]
    assert found.volumes == [bar.v for bar in bars]
    assert [time[:19] for time in found.timestamps] == [bar.t.isoformat() for bar in bars]
