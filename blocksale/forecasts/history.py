"""Past bars or trades as arrays, by day and by minute on the market's clock."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Self
from zoneinfo import ZoneInfo

import numpy as np

from blocksale.files import Bars
from blocksale.forecasts.clock import DAY, minute_of, minutes_of
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.session import Session
from blocksale.model.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class History:
    """At most one bar a minute, oldest first."""

    days: Ints  # as ordinals
    minutes: Ints  # at which each bar starts, after the day's dawn
    prices: Floats  # at its end; all 1 in a file of volumes alone
    volumes: Floats
    own_moves: Floats  # the log of each bar's close over its open; NaN if that is not known
    width: int  # of a bar, in minutes; DAY for daily bars
    dawn: int = 0  # the minutes from a date's midnight to the start of its trading day

    @property
    def dates(self) -> Ints:
        return np.unique(self.days)

    @property
    def starts(self) -> Ints:
        return self.days * DAY + self.minutes

    def minute_at(self, clock: str) -> int:
        minute = minute_of(clock)
        return (minute - self.dawn) % DAY if self.dawn else minute

    def where(self, kept: Flags) -> Self:
        arrays = self.days[kept], self.minutes[kept], self.prices[kept], self.volumes[kept]
        return type(self)(*arrays, self.own_moves[kept], self.width, self.dawn)

    def on(self, dates: Ints) -> Self:
        return self.where(np.isin(self.days, dates))

    def moved_to(self, starts: Ints) -> Self:
        """Bars that come to start together become one."""
        order = np.argsort(starts, kind="stable")
        merged, firsts, counts = np.unique(starts[order], return_index=True, return_counts=True)
        prices = self.prices[order][firsts + counts - 1]
        volumes = np.add.reduceat(self.volumes[order], firsts)
        own_moves = np.add.reduceat(self.own_moves[order], firsts)
        days, minutes = np.divmod(merged, DAY)
        return type(self)(days, minutes, prices, volumes, own_moves, self.width, self.dawn)

    def volume_table(self, session: Session | None = None) -> Floats:
        """A row for each date and a column for each minute; a bar is spread over its minutes."""
        dates, rows = np.unique(self.days, return_inverse=True)
        room = np.minimum(np.diff(self.starts, append=self.starts[-1] + DAY), DAY - self.minutes)
        if session:  # no bar runs on past a bell
            ends = np.array(session.spells)[session.spell_at(self.minutes), 1]
            inside = session.is_open[self.minutes]
            room = np.where(inside, np.minimum(room, ends - self.minutes), room)
        elif self.width == 60:  # an hourly bar that ends its day at 15:30 is half a bar
            room = np.where(room > 60, 60 - (self.minutes + self.dawn) % 60, room)
        lengths = np.minimum(room, self.width)
        table = np.zeros((len(dates), DAY))
        for offset in range(lengths.max()):
            long = lengths > offset
            table[rows[long], self.minutes[long] + offset] = self.volumes[long] / lengths[long]
        return table


def history_of(bars: Bars, rows: slice, file_zone: str | None, zone: str | None) -> History:
    """Some of a file's rows. Times without an offset are in `file_zone`, or else in `zone`."""
    times = (bars.times or [])[rows]
    if bars.dated and zone and any(time.hour or time.minute for time in times):
        times = _on_clock_of(zone, times, file_zone)  # midnights alone stand for their dates
    days, minutes = np.divmod(np.array([minutes_of(time) for time in times]), DAY)
    if not bars.dated:  # a new day starts where the clock goes back
        days += np.cumsum(np.diff(minutes, prepend=0) < 0)
    prices = np.array(bars.prices[rows]) if bars.prices else np.ones(len(times))
    volumes = np.array(bars.volumes[rows]) if bars.volumes else np.zeros(len(times))
    own_moves = np.log(prices / (bars.opens[rows] if bars.opens else np.nan))
    history = History(days, minutes, prices, volumes, own_moves, 1).moved_to(days * DAY + minutes)
    width = _width(history)
    if width == DAY:
        return replace(history, width=DAY).moved_to(history.days * DAY)
    history = replace(history, width=width)
    if width > 2 and np.mean(history.minutes % min(width, 30) == min(width, 30) - 1) > 0.9:
        return history.moved_to(history.starts - (width - 1))  # as from 09:34:59 to 09:30
    return history


def check_columns(bars: Bars) -> None:
    if not bars.volumes or not any(bars.volumes):
        raise ForecastError(
            "The file has no traded volumes, and a plan is built on them: "
            "export bars with their volumes, or set volume_column",
            "volume_column",
        )
    if not bars.times:
        raise ForecastError("The file has no dates or times: export bars with their times")


def _on_clock_of(zone: str, times: list[datetime], file_zone: str | None) -> list[datetime]:
    if not times[0].tzinfo:
        if not file_zone:
            return times
        written = ZoneInfo(file_zone)
        times = [time.replace(tzinfo=written) for time in times]
    wanted = ZoneInfo(zone)
    return [time.astimezone(wanted) for time in times]


def _width(history: History) -> int:
    gaps = np.diff(history.minutes)[np.diff(history.days) == 0]
    if 2 * len(gaps) < len(history.dates):
        return DAY
    usual = int(np.bincount(gaps).argmax())
    return usual if np.mean(gaps % usual == 0) >= 0.6 else 1  # else these are trades
