"""A market keeps its local hours, so in UTC its session moves when the clocks change."""

from datetime import datetime, time
from zoneinfo import ZoneInfo

import numpy as np

from blocksale.forecasts.clock import DAY, date_of
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.history import History
from blocksale.model.arrays import Floats, Ints

# Most markets with summer time change their clocks on the same days as one of these.
_RULES = ("America/New_York", "Europe/London", "Australia/Sydney")


def across_clock_changes(history: History, said_local: bool, notes: list[str]) -> History:
    """Moves earlier days by an hour, where only that lines them up with the latest day.

    Times that were `said_local` cannot move so, and are refused.
    """
    candidates = [_summer_minutes(history.dates, rule) for rule in _RULES]
    if not np.ptp(candidates, axis=1).any():
        return history
    table = history.volume_table()
    # A file kept on a clock with summer time, of a market without it, moves the other way.
    shifts = [sign * (summer - summer[-1]) for summer in candidates for sign in (1, -1)]
    shift = min(shifts, key=lambda each: _mismatch_left(table, each))
    if _mismatch_left(table, shift) > 0.6:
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


def _mismatch_left(table: Floats, shift: Ints) -> float:
    """How unlike the days on the two sides of the change are with the shift, over without it."""
    moved, kept = table[shift != 0].sum(axis=0), table[shift == 0].sum(axis=0)
    if not (moved.any() and kept.any()):
        return 1.0
    # The latest day may still be running.
    seen = np.arange(DAY) <= (np.flatnonzero(kept)[-1] if np.sum(shift == 0) == 1 else DAY)
    shifted = np.roll(moved, shift[shift != 0][0]) * seen
    before = _mismatch(moved * seen, kept)
    both_bells_move = np.abs(_bells(shifted) - _bells(kept)).max() < 40
    return _mismatch(shifted, kept) / before if before > 0.01 and both_bells_move else 1.0


def _bells(volumes: Floats) -> Ints:
    """About when trading starts and ends, whatever little trades outside the session."""
    return np.asarray(np.cumsum(volumes).searchsorted(volumes.sum() * np.array([0.06, 0.94])))


def _mismatch(one: Floats, other: Floats) -> float:
    """The squared Hellinger distance by half hours: volume where the other has none counts most."""
    one, other = (each.reshape(-1, 30).sum(axis=1) / (each.sum() or 1) for each in (one, other))
    return float(1 - np.sqrt(one * other).sum())
