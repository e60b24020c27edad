"""A market keeps its local hours, so in UTC its session moves when the clocks change."""

from datetime import datetime, time
from zoneinfo import ZoneInfo

import numpy as np

from blocksale.forecasts.clock import date_of
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.extended_hours import regular_span
from blocksale.forecasts.history import History
from blocksale.model.arrays import Floats, Ints

# Most markets with summer time change their clocks on the same days as one of these.
_RULES = ("America/New_York", "Europe/London", "Australia/Sydney")


def across_clock_changes(history: History, said_local: bool, notes: list[str]) -> History:
    """Moves earlier days by an hour, where only that lines them up with the latest day.

    Times that were `said_local` cannot move so, and are refused.
    """
    candidates = [_summer_minutes(history.dates, rule) for rule in _RULES]
    table = history.volume_table()
    # A file kept on a clock with summer time, of a market without it, moves the other way.
    shifts = (sign * (summer - summer[-1]) for summer in candidates for sign in (1, -1))
    shift = next((each for each in shifts if each.any() and _lines_up(table, each)), None)
    if shift is None:
        return history
    moves = f"The session moves by an hour after {date_of(history.dates[shift != 0][-1])}"
    if said_local:
        raise ForecastError(
            f"{moves}, so the file's times are not the market's own: set file_timezone to the "
            "clock that they are on, such as UTC",
            "file_timezone",
        )
    notes.append(f"{moves}, when the clocks changed: the days before are moved to match.")
    return history.moved_to(history.starts + shift[np.searchsorted(history.dates, history.days)])


def _summer_minutes(dates: Ints, rule: str) -> Ints:
    noons = (datetime.combine(date_of(day), time(12), ZoneInfo(rule)) for day in dates)
    return np.array([60 if noon.dst() else 0 for noon in noons])


def _lines_up(table: Floats, shift: Ints) -> bool:
    """Whether the open and the close both move by the shift, and move on that very day."""
    totals = table.sum(axis=1)
    traded = totals > np.median(totals) / 10  # unlike an evening that spills past midnight
    traded[-1] |= np.sum(shift == 0) == 1 and totals[-1] > 0
    moved, kept = table[traded & (shift != 0)], table[traded & (shift == 0)]
    if not (len(moved) and len(kept)):
        return False
    for days in (slice(None), slice(3)):  # rules may differ by a week or so
        before = np.add(regular_span(moved[::-1][days]), shift[shift != 0][0])
        opens, closes = np.subtract(regular_span(kept[days]), before)
        is_running = len(kept) == 1 and closes < -90
        if abs(opens) >= 30 or (abs(closes) >= 30 and not is_running):
            return False
    return True
