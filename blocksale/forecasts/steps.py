"""The steps to come: when each starts, and its part of a typical day."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from blocksale.forecasts.clock import DAY, clock_of
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.options import MAX_DAYS, Forecasting
from blocksale.forecasts.outlook import Day, Outlook
from blocksale.forecasts.past import Past
from blocksale.forecasts.volatility import UNSEEN_NIGHT
from blocksale.model.arrays import Flags, Floats, Ints
from blocksale.schema.fields import MAX_STEPS

_AUTO_PARTICIPATION = 0.1


@dataclass(frozen=True)
class Window:
    """The hours of each day in which the plan may trade. None stands for a bell."""

    start: int | None
    end: int | None
    step: int

    def on(self, day: Day) -> tuple[int, int]:
        opens, closes = (day.session.open, day.session.close) if day.session else (0, DAY)
        return opens if self.start is None else self.start, self.end or closes

    def trades(self, day: Day) -> Flags:
        trades = np.zeros(DAY, dtype=np.bool_)
        trades[slice(*self.on(day))] = day.volumes[slice(*self.on(day))] > 0
        if day.session:  # a stray trade does not open a break
            hours = slice(day.session.open, day.session.close)
            trades[hours] &= day.session.is_open[hours]
        return trades


@dataclass(frozen=True)
class Steps:
    starts: Ints  # as minutes on a history's count
    ends: Ints
    volumes: Floats  # as shares of a day's
    elapsed: Floats  # the volume up to the next step, outside the window too
    variances: Floats  # up to the next step, as shares of a day's


def window_of(outlook: Outlook, past: Past, options: Forecasting, notes: list[str]) -> Window:
    history = outlook.history
    given = {"start": options.start, "end": options.end}
    minutes = {name: history.minute_at(clock) for name, clock in given.items() if clock}
    minutes |= {"now": past.now_minute} if past.now_minute else {}
    if not outlook.hours:
        for name in minutes:
            raise ForecastError(
                "Daily bars say nothing of the time of day: leave this out, or give shorter bars",
                name,
            )
        notes.append("With daily bars, a step is a day: set horizon_days to plan several.")
        return Window(None, None, DAY)

    session = outlook.hours.current
    is_utc_by_default = past.zone == "UTC" and not (options.timezone or options.file_timezone)
    for minute in minutes.values() if is_utc_by_default else ():
        if not session.open - 60 <= minute <= session.close + 60:  # surely meant as local time
            raise ForecastError(
                f"The file's times are in UTC, where the session is {session.text(history.dawn)} "
                f"and {clock_of(minute + history.dawn)} lies outside it: set timezone to the zone "
                "that you mean",
                "timezone",
            )
    start, end = minutes.get("start", session.open), minutes.get("end", session.close)
    if not outlook.typical.curves_in(session, 1)[0][start:end].any():
        raise ForecastError(
            f"Nothing trades from {clock_of(start + history.dawn)} to "
            f"{clock_of(end + history.dawn)}: the session is {session.text(history.dawn)}",
            "start" if options.start else "end",
        )
    if start < session.open or end > session.close:
        notes.append("The window goes beyond the session: it has steps where the history trades.")
    if history.width > options.step_minutes:
        notes.append(f"The bars are {history.width} minutes long, so the steps are too.")
    return Window(
        minutes.get("start"), minutes.get("end"), max(history.width, options.step_minutes)
    )


def days_needed(days: Iterator[Day], window: Window, now: int, order: float) -> list[Day]:
    """The fewest in which an order, in days' volumes, is a modest part of what trades after now."""
    needed, volume = [], 0.0
    for day in days:
        needed.append(day)
        ahead = day.ordinal * DAY + np.arange(DAY) >= now
        volume += float(day.volumes @ (window.trades(day) & ahead))
        if order <= _AUTO_PARTICIPATION * volume * (1 + 1e-9):
            return needed
        if len(needed) == MAX_DAYS:
            break
    raise ForecastError(
        f"At {_AUTO_PARTICIPATION:.0%} of the volume the order takes over {MAX_DAYS} days: "
        "plan a part of it, or set horizon_days to a number",
        "horizon_days",
    )


def steps_of(days: list[Day], window: Window, now: int, dawn: int) -> Steps:
    """A step starts at its first minute of trading, and one starts `now`."""
    places = np.flatnonzero([window.trades(day) for day in days])  # in the days laid end to end
    rows, minutes = np.divmod(places, DAY)
    times = np.array([day.ordinal for day in days])[rows] * DAY + minutes
    if not np.any(times >= now):
        raise ForecastError(
            f"The window ends at {clock_of(window.on(days[-1])[1] + dawn)}, so no step is left: "
            "give an earlier time, or plan another day",
            "now" if len(times) else "start",
        )
    cells = (minutes - np.array([window.on(day)[0] for day in days])[rows]) // window.step
    firsts = np.flatnonzero(np.diff([rows, cells, times >= now], prepend=-1).any(axis=0))
    if len(firsts) > MAX_STEPS:
        raise ForecastError(
            f"That makes {len(firsts):,} steps, and a request holds {MAX_STEPS:,}: "
            "plan fewer days, or set step_minutes higher",
            "horizon_days",
        )
    reach = slice(places[-1] + 1)
    volumes = np.concatenate([day.volumes for day in days])[reach]
    regular = np.concatenate(
        [day.session.is_open if day.session else day.volumes > 0 for day in days]
    )
    regular[places] = True
    variances = np.concatenate([day.variances for day in days])[reach]
    if not days[-1].session:  # the order is done before the last night
        variances[-DAY:] /= 1 + UNSEEN_NIGHT
    return Steps(
        starts=times[firsts],
        ends=np.maximum.reduceat(times, firsts) + 1,
        volumes=np.add.reduceat(volumes[places], firsts),
        elapsed=np.add.reduceat(volumes * regular[reach], places[firsts]),
        variances=np.add.reduceat(variances, places[firsts]),
    )


def timestamps_of(minutes: Ints, past: Past) -> list[str]:
    """As the reply writes them: dates for daily bars, and clocks alone without a date."""
    zone = ZoneInfo(past.zone) if past.zone else None
    since_year_1 = (minutes + past.history.dawn - DAY).tolist()
    times = [datetime.min + timedelta(minutes=each) for each in since_year_1]
    if past.history.width == DAY:
        return [each.date().isoformat() for each in times]
    if not past.is_plan_dated:
        return [each.time().isoformat() for each in times]
    return [each.replace(tzinfo=zone).isoformat() for each in times]
