"""The day's first bar moves more than the next, which only its opening price can show."""

import math

import numpy as np
import pytest

from blocksale import forecast

NIGHT, FIRST_BAR, OTHER_BARS = 80, 60, 20  # each one's move, in bps
NO_OPENS = "does not show the day's opening price"


def history(open_of=lambda opened, closed, last: f"{opened:.6f}", unit=1):
    """Ten days of 13 bars. The moves turn by the day, so their sizes are exactly the above."""
    lines, last = ["Time,Open,High,Low,Close,Volume"], 50.0 * unit
    for day, date in enumerate(np.busday_offset("2025-03-03", range(10))):
        for bar in range(13):
            opened = last * math.exp((-1) ** (day // 2) * NIGHT / 1e4 * (bar == 0))
            closed = opened * math.exp(
                (-1) ** (day + bar) * (OTHER_BARS if bar else FIRST_BAR) / 1e4
            )
            prices = (1.001 * max(opened, closed, last), min(opened, closed, last) / 1.001, closed)
            cells = [open_of(opened, closed, last), *(f"{price:.6f}" for price in prices)]
            hour, minute = divmod(570 + 30 * bar, 60)
            lines.append(
                f"{date} {hour:02}:{minute:02},{','.join(cells)},{9000 + 97 * (bar - 6) ** 2 + day}"
            )
            last = closed
    return "\n".join(lines).encode()


def planned(bars, **options):
    return forecast(bars, quantity=1000, step_minutes=30, **options)


@pytest.mark.parametrize("unit", [1, 100])
def test_the_first_step_bears_the_first_bars_own_move(unit):
    found = planned(history(unit=unit), price_unit=1 / unit)
    wanted = [FIRST_BAR, OTHER_BARS, OTHER_BARS]
    assert found.request["volatility_bps"][:3] == pytest.approx(wanted, rel=1e-3)
    assert NO_OPENS not in " ".join(found.notes)


def test_the_day_as_a_whole_moves_as_its_closes_do():
    closes_alone = history(lambda opened, closed, last: "")
    assert planned(history()).daily_volatility_bps == planned(closes_alone).daily_volatility_bps


@pytest.mark.parametrize(
    "open_of",
    [
        lambda opened, closed, last: "",
        lambda opened, closed, last: "0",
        lambda opened, closed, last: f"{last:.6f}",
        lambda opened, closed, last: f"{closed:.6f}",
    ],
    ids=["missing", "zero", "the last close", "its own close"],
)
def test_without_real_opens_it_is_like_the_next_bar_and_a_note_says_so(open_of):
    found = planned(history(open_of))
    assert found.request["volatility_bps"][0] == pytest.approx(OTHER_BARS, rel=1e-3)
    assert NO_OPENS in " ".join(found.notes)


def test_a_fault_in_the_opens_refuses_no_file():
    lines = history().decode().splitlines()
    time, _, rest = lines[70].split(",", 2)
    lines[70] = f"{time},auction,{rest}"
    found = planned("\n".join(lines).encode())
    assert "The opening prices are not used. Line 71" in " ".join(found.notes)
