"""The steps to come: their dates, their clock times, and their part of a typical day."""

import datetime
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from blocksale.market.forecasts.clock import DAY, clock_of, minute_of
from blocksale.market.forecasts.errors import ForecastError
from blocksale.market.forecasts.history import date_of
from blocksale.market.forecasts.options import Forecasting
from blocksale.market.forecasts.typical_day import TypicalDay
from blocksale.model.arrays import Floats, Ints
from blocksale.schema.fields import MAX_STEPS


@dataclass(frozen=True)
class Window:
    start: int
    end: int
    step: int


@dataclass(frozen=True)
class Steps:
    days: Ints  # each step's, counted from the plan's first
    minutes: Ints  # at which it starts
    volumes: Floats  # as shares of a day's
    variances: Floats  # up to the next step, as shares of a day's

    def timestamps(self, dates: list[datetime.date], zone: str | None) -> list[str]:
        tzinfo = ZoneInfo(zone) if zone else None
        return [
            datetime.datetime.combine(dates[day], datetime.time(*divmod(minute, 60)), tzinfo)
            .isoformat()
            for day, minute in zip(self.days.tolist(), self.minutes.tolist(), strict=True)
        ]  # fmt: skip


def window_of(day: TypicalDay, bar: int, options: Forecasting, notes: list[str]) -> Window:
    if day.session is None:
        for name in ("start", "end", "now"):
            if getattr(options, name):
                raise ForecastError(
                    "Daily bars say nothing of the time of day: leave this out, or give bars of "
                    "an hour or less",
                    name,
                )
        notes.append("With daily bars, a step is a day: set horizon_days to plan several.")
        return Window(0, DAY, DAY)
    start = minute_of(options.start) if options.start else day.session.open
    end = minute_of(options.end) if options.end else day.session.close
    if not day.volume_curve[start:end].any():
        raise ForecastError(
            f"Nothing trades from {clock_of(start)} to {clock_of(end)}: on the clock in use, the "
            f"session is {day.session}. Change the window, or set timezone",
            "start" if options.start else "end",
        )
    if bar > options.step_minutes:
        notes.append(f"The bars are {bar} minutes long, so the steps are too.")
    return Window(start, end, max(bar, options.step_minutes))


def steps_of(day: TypicalDay, window: Window, options: Forecasting) -> Steps:
    trades = np.zeros(DAY, dtype=np.bool_)
    trades[window.start : window.end] = day.volume_curve[window.start : window.end] > 0
    if day.session:  # a stray trade does not open a break
        hours = slice(day.session.open, day.session.close)
        trades[hours] &= day.session.is_open[hours]
    minutes = np.flatnonzero(np.tile(trades, options.horizon_days))  # from the first midnight
    if options.now:
        minutes = minutes[minutes >= minute_of(options.now)]
    if not len(minutes):
        raise ForecastError(
            f"The window ends at {clock_of(window.end)}, so no step is left: "
            "give an earlier time, or plan another day",
            "now" if options.now else "start",
        )
    # A step starts at its first minute of trading.
    cells = minutes // DAY * DAY + (minutes % DAY - window.start) // window.step
    firsts = np.flatnonzero(np.diff(cells, prepend=-1))
    if len(firsts) > MAX_STEPS:
        raise ForecastError(
            f"That makes {len(firsts):,} steps, and a request holds {MAX_STEPS:,}: "
            "plan fewer days, or set step_minutes higher",
            "horizon_days",
        )
    starts = minutes[firsts]
    variances = np.tile(day.variance_curve, options.horizon_days)[: minutes[-1] + 1]
    return Steps(
        days=starts // DAY,
        minutes=starts % DAY,
        volumes=np.add.reduceat(day.volume_curve[minutes % DAY], firsts),
        variances=np.add.reduceat(variances, starts),
    )


def dates_to_come(past: Ints, first: datetime.date | None, count: int) -> list[datetime.date]:
    """Monday to Friday, unless the history often trades at weekends. Holidays are unknown."""
    weekdays = [date_of(day).weekday() for day in past]
    week = {0, 1, 2, 3, 4}
    if sum(weekday > 4 for weekday in weekdays) > len(past) / 8:
        week = set(weekdays) if past[-1] - past[0] >= 7 else set(range(7))
    dates = [first] if first else []
    day = first or date_of(past[-1])
    while len(dates) < count:
        day += datetime.timedelta(days=1)
        if day.weekday() in week:
            dates.append(day)
    return dates
