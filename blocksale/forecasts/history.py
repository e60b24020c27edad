"""Past bars or trades as arrays, by day and by minute on the market's clock."""

import datetime
from dataclasses import dataclass, replace
from typing import Self
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from blocksale.files import Bars
from blocksale.forecasts.clock import DAY
from blocksale.forecasts.errors import ForecastError
from blocksale.model.arrays import Floats, Ints


@dataclass(frozen=True)
class History:
    """At most one bar a minute, oldest first."""

    days: Ints  # as ordinals
    minutes: Ints  # at which each bar starts
    prices: Floats  # at its end; all 1 in a file of volumes alone
    volumes: Floats
    width: int  # of a bar, in minutes; DAY for daily bars

    @property
    def dates(self) -> Ints:
        return np.unique(self.days)

    @property
    def starts(self) -> Ints:
        return self.days * DAY + self.minutes

    def where(self, kept: NDArray[np.bool_]) -> Self:
        return type(self)(
            self.days[kept], self.minutes[kept], self.prices[kept], self.volumes[kept], self.width
        )

    def moved_to(self, starts: Ints) -> Self:
        """Bars that come to start together become one."""
        order = np.argsort(starts, kind="stable")
        merged, firsts, counts = np.unique(starts[order], return_index=True, return_counts=True)
        prices = self.prices[order][firsts + counts - 1]
        volumes = np.add.reduceat(self.volumes[order], firsts)
        return replace(
            self, days=merged // DAY, minutes=merged % DAY, prices=prices, volumes=volumes
        )

    def usual_first_and_last(self) -> tuple[int, int]:
        """The minutes at which a day's first bar and its last bar start, on most days."""
        _, firsts, counts = np.unique(self.days, return_index=True, return_counts=True)
        first = np.quantile(self.minutes[firsts], 0.5, method="lower")
        last = np.quantile(self.minutes[firsts + counts - 1], 0.5, method="higher")
        return int(first), int(last)

    def volume_table(self) -> Floats:
        """A row for each date and a column for each minute; a bar is spread over its minutes."""
        dates, rows = np.unique(self.days, return_inverse=True)
        room = np.minimum(np.diff(self.starts, append=self.starts[-1] + DAY), DAY - self.minutes)
        if self.width == 60:  # an hourly bar that ends its day at 15:30 is half a bar
            room = np.where(room > 60, 60 - self.minutes % 60, room)
        lengths = np.minimum(room, self.width)
        table = np.zeros((len(dates), DAY))
        for offset in range(lengths.max()):
            long = lengths > offset
            table[rows[long], self.minutes[long] + offset] = self.volumes[long] / lengths[long]
        return table


def date_of(ordinal: int) -> datetime.date:
    return datetime.date.fromordinal(ordinal)


def history_of(bars: Bars, zone: str | None, notes: list[str]) -> History:
    if not bars.volumes or not any(bars.volumes):
        raise ForecastError(
            "The file has no traded volumes, and a plan is built on them: "
            "export bars with their volumes, or set volume_column",
            "volume_column",
        )
    if not bars.times:
        raise ForecastError("The file has no dates or times: export bars with their times")
    times = bars.times
    # Midnight in UTC stands for the date itself, which another zone would change.
    if zone and times[0].tzinfo and any(time.hour or time.minute for time in times):
        times = [time.astimezone(ZoneInfo(zone)) for time in times]
    days = np.array([time.toordinal() for time in times])
    minutes = np.array([60 * time.hour + time.minute for time in times])
    if not bars.dated:  # a new day starts where the clock goes back
        days += np.cumsum(np.diff(minutes, prepend=0) < 0)
    prices = np.array(bars.prices) if bars.prices else np.ones(len(times))
    rows = History(days, minutes, prices, np.array(bars.volumes), 1)
    history = rows.moved_to(rows.starts)
    history = replace(history, width=_width(history))
    if history.width == DAY:
        return history.moved_to(history.days * DAY)
    _refuse_running_totals(history)
    return _stamped_at_starts(history, notes)


def _width(history: History) -> int:
    gaps = np.diff(history.minutes)[np.diff(history.days) == 0]
    if 2 * len(gaps) < len(history.dates):
        return DAY
    usual = int(np.bincount(gaps).argmax())
    return usual if np.mean(gaps % usual == 0) >= 0.6 else 1  # else these are trades


def _refuse_running_totals(history: History) -> None:
    changes = np.diff(history.volumes)[np.diff(history.days) == 0]
    if len(changes) >= 30 and (changes >= 0).all() and np.mean(changes > 0) > 0.5:
        raise ForecastError(
            "The volumes only rise through each day, as running totals do: "
            "set volume_column to each bar's own volume",
            "volume_column",
        )


def _stamped_at_starts(history: History, notes: list[str]) -> History:
    """Markets open and close on round times, so days of 09:31 to 16:00 name their bars' ends."""
    width = history.width
    first, last = history.usual_first_and_last()
    round_time = 15 if width < 10 else 30
    for late in (width, width - 1):  # the second is for times such as 09:34:59
        if late and first % round_time == late and (last - late + width) % round_time == 0:
            notes.append("Each bar's time is taken to be its end.")
            return history.moved_to(history.starts - late)
    if width >= round_time:
        notes.append("Each bar's time is taken to be its start.")
    return history
