"""Finds the regular session from where the volume is, so that it needs no exchange's calendar."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from blocksale.forecasts.clock import DAY, clock_of
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.history import History
from blocksale.model.arrays import Floats, Ints

_SLOT = 5  # minutes


@dataclass(frozen=True)
class Session:
    is_open: NDArray[np.bool_]  # at each minute of the day

    @property
    def spells(self) -> list[tuple[int, int]]:
        """The start and the end of each stretch between breaks."""
        return _stretches(self.is_open)

    @property
    def open(self) -> int:
        return self.spells[0][0]

    @property
    def close(self) -> int:
        return self.spells[-1][1]

    def spell_at(self, minutes: Ints) -> Ints:
        return np.searchsorted([start for start, _ in self.spells], minutes, side="right") - 1

    def __str__(self) -> str:
        return " and ".join(f"{clock_of(start)} to {clock_of(end)}" for start, end in self.spells)


def find_session(history: History, notes: list[str]) -> tuple[Session, History]:
    """The session, and the history with each closing auction moved into the bar before it."""
    table = history.volume_table()
    _refuse_days_cut_by_midnight(table)
    is_open = np.zeros(DAY, dtype=np.bool_)
    is_open[slice(*_busy_hours(table, history.width))] = True
    _close_breaks(is_open, table)
    minutes, bar = history.minutes.copy(), max(history.width, _SLOT)
    for start, end in _stretches(is_open):
        # One short bar past a full or a half hour holds the trades made at the bell.
        bell = (end - 1) // 30 * 30
        if start < bell and end - bell <= bar < 30:
            is_open[bell:end] = False
            minutes[(bell <= minutes) & (minutes < end)] = bell - history.width
            notes.append(f"The auction at {clock_of(bell)} counts in the step that ends then.")
    session = Session(is_open)
    if is_open.sum() < 60:
        raise ForecastError(
            f"The history covers only {session} of the day: give whole days, 20 if you can"
        )
    return session, history.moved_to(history.days * DAY + minutes)


def usual_volumes(table: Floats) -> Floats:
    """Each column's median over the days, or its mean where trades are too rare for that."""
    medians: Floats = np.median(table, axis=0)
    means: Floats = table.mean(axis=0)
    return medians if means[medians == 0].sum() < means.sum() / 20 else means


def _busy_hours(table: Floats, width: int) -> tuple[int, int]:
    """The stretch in which busy slots most outnumber thin ones."""
    slots = table.reshape(len(table), -1, _SLOT).sum(axis=2)
    usual, traded = usual_volumes(slots), np.mean(slots > 0, axis=0) > 0.1
    # The level that the busiest two hours reach, which no auction can raise.
    level = np.sort(usual)[::-1][min(120 // _SLOT, int(np.count_nonzero(usual)) // 3)]
    scores = np.where(usual >= level / 6, 1, np.where(traded, -1, -0.05))
    sums = np.cumsum(np.append(0, scores))
    end = int(np.argmax(sums - np.minimum.accumulate(sums)))
    start = int(np.argmin(sums[:end]))
    first, last = np.flatnonzero(traded | (usual >= level))[[0, -1]].tolist()
    if (end - start) * _SLOT < 4 * 60 and (last - first) * _SLOT < 9 * 60:
        start, end = first, last + 1  # a rush within a short day, rather than a session
    # Extended hours are busy next to the session, whose own edges are peaks on round times.
    reach = min(max(45, 2 * width) // _SLOT, (end - start + 3) // 4)
    opens, closes = start * _SLOT, end * _SLOT
    if traded[:start].any():
        peak = start + int(np.argmax(usual[start : start + reach]))
        if usual[start:peak].max(initial=0) < usual[peak] / 3:
            opens = max(opens, peak * _SLOT // 15 * 15)
    if traded[end:].any():
        peak = end - reach + int(np.argmax(usual[end - reach : end]))
        bell = max(math.ceil(peak * _SLOT / 30) * 30, peak * _SLOT + max(width, _SLOT))
        if bell < closes and usual[bell // _SLOT : end].mean() < usual[peak] / 3:
            closes = bell
    return opens, closes


def _close_breaks(is_open: NDArray[np.bool_], table: Floats) -> None:
    """A break is a quiet stretch too long to be chance."""
    days_traded = np.count_nonzero(table, axis=0)
    usual = days_traded[is_open].mean()
    for start, end in _stretches(is_open & (days_traded <= usual / 5)):
        if (end - start) * usual >= 30:
            is_open[start:end] = False


def _refuse_days_cut_by_midnight(table: Floats) -> None:
    hours = table.sum(axis=0).reshape(24, 60).sum(axis=1) / table.sum()
    if min(hours[0], hours[-1]) > 0.04 and np.count_nonzero(hours < 0.005) >= 6:
        raise ForecastError(
            "The session runs through midnight on this clock: set timezone to the market's own, "
            "or write its local times in the file",
            "timezone",
        )


def _stretches(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
