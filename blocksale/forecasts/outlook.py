"""The trading days to come, each with its hours, its volume and its variance."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from blocksale.files.errors import listing
from blocksale.forecasts.clock import DAY, date_of
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.exchanges import Calendar
from blocksale.forecasts.history import History
from blocksale.forecasts.hours import Hours, hours_of
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.past import Past
from blocksale.forecasts.session import Session
from blocksale.forecasts.typical_day import TypicalDay, typical_daily_bar, typical_day
from blocksale.forecasts.week import WORKDAYS, trading_week
from blocksale.forecasts.zones import main_exchange
from blocksale.model.arrays import Floats, Ints

_STALE = 14  # days from the history's end to the plan's start
_WIDELY_CLOSED = {(12, 24), (12, 25), (12, 26), (12, 31), (1, 1)}


class Day(NamedTuple):
    ordinal: int
    session: Session | None  # None for daily bars
    volumes: Floats  # each minute's, as a share of a typical day's
    variances: Floats  # likewise


@dataclass(frozen=True)
class Outlook:
    history: History  # all that is known, with each bar at its start
    typical: TypicalDay
    hours: Hours | None
    calendar: Calendar | None
    week: frozenset[int]
    traded: Ints  # the dates

    def is_open(self, day: int) -> bool:
        if self.calendar and self.calendar.covers(day):
            return self.calendar.on(day) is not None
        return date_of(day).weekday() in self.week

    def days_from(self, first: int | None) -> Iterator[Day]:
        """Without a calendar, a day that is asked for is planned even if it seems closed."""
        for day in count(first or int(self.traded[-1]) + 1):
            if self.is_open(day) or (day == first and not self.calendar):
                yield self._day(day)

    def _day(self, day: int) -> Day:
        session, length = None, 1.0
        if self.hours:
            session = self.hours.on(day, self.calendar)
            length = len(session) / len(self.hours.current)
        elif self.calendar and (listed := self.calendar.on(day)) and listed.is_short:
            length = len(listed.session) / len(self.calendar.usual_session(day) or listed.session)
        return Day(day, session, *self.typical.curves_in(session, length))


def outlook_of(past: Past, options: Forecasting, code: str | None, notes: list[str]) -> Outlook:
    history, before, hours = past.history, past.learnt_before, None
    code = code or (main_exchange(options.timezone) if options.timezone else None)
    calendar = Calendar(code, past.zone, history.dawn) if code and past.is_plan_dated else None
    if options.exchange and not past.is_plan_dated:
        raise ForecastError("A calendar needs dates, and the history has none: set date", "date")

    if history.width == DAY:
        typical = typical_daily_bar(history.where(history.days < before), notes)
    else:
        late = {"start": 0, "end": history.width}.get(options.bar_times or "")
        hours = hours_of(history, before, late, calendar, past.dated, notes)
        history, typical = hours.history, typical_day(hours, options.days, notes)
    history = history.where(history.starts + history.width <= past.known_until)
    traded = _traded_days(history.where(history.days < before), hours, typical)

    week_notes: list[str] = []
    week = trading_week(traded, week_notes) if past.dated else WORKDAYS
    outlook = Outlook(history, typical, hours, calendar, week, traded)
    if calendar and not _serves(calendar, outlook, past, bool(options.exchange), notes):
        outlook = replace(outlook, calendar=None)
    if not (outlook.calendar and outlook.calendar.covers(before)):
        notes += week_notes
    if hours and not past.zone and hours.current.open < -history.dawn % DAY < hours.current.close:
        doubt = (
            "Trading runs through midnight on the file's clock. If that is not the market's own, "
            "the hours may move when the clocks change: set file_timezone and set exchange."
        )
        notes.append(Caution(doubt))
    return outlook


def _traded_days(history: History, hours: Hours | None, typical: TypicalDay) -> Ints:
    """Neither an early morning before the open nor a stray trade at the weekend makes a day."""
    volumes = history.volumes
    if hours:
        sessions = (hours.learnt, hours.current, *hours.by_weekday.values())
        volumes = volumes * np.any([each.is_open[history.minutes] for each in sessions], axis=0)
    dates, rows = np.unique(history.days, return_inverse=True)
    least = np.where((dates - 1) % 7 > 4, typical.volume / 20, 0)
    return np.union1d(dates[np.bincount(rows, volumes) > least], typical.dates[-1:])


def _serves(
    calendar: Calendar, outlook: Outlook, past: Past, named: bool, notes: list[str]
) -> bool:
    """Whether to take the days from the calendar. The bars overrule what they contradict."""
    code, dawn, hours = calendar.code, calendar.dawn, outlook.hours
    days = [day for day in outlook.traded.tolist() if past.dated and calendar.covers(day)]
    closed = [date_of(day) for day in days if not calendar.on(day)]
    weekends = {day.weekday() for day in closed} & (outlook.week - WORKDAYS)
    if has_other_days := bool(weekends) or len(closed) > max(2, len(days) / 10):
        contradiction = f"is closed on {listing(closed, 3)}, when the bars trade"
    elif hours and hours.contradicted:
        listed = hours.contradicted
        contradiction = (
            f"has the hours {listed.text(dawn)}, and the bars {hours.current.text(dawn)}"
        )
        if past.is_zone_assumed and _is_shifted(hours.current, listed):
            doubt = f"{code} {contradiction}, as if on another clock: set file_timezone to theirs"
            if named:
                raise ForecastError(doubt, "file_timezone")
            notes.append(Caution(f"{doubt}."))
    else:
        why = "" if named else ", the main exchange of the zone, which the bars fit"
        notes.append(f"Holidays and short days are from the calendar of {code}{why}.")
        return True
    if named:
        kept = "no calendar" if has_other_days else "their hours, and the calendar's holidays"
        notes.append(Caution(f"The calendar of {code} {contradiction}. The plan has {kept}."))
    else:
        notes.append(f"{code} {contradiction}. For its calendar even so, set exchange to {code}.")
    return named and not has_other_days


def _is_shifted(bars: Session, listed: Session) -> bool:
    shifts = (bars.open - listed.open, bars.close - listed.close)
    shared = np.sum(bars.is_open & listed.is_open) / min(len(bars), len(listed))
    return bool(min(shifts) >= 30 or max(shifts) <= -30 or shared < 0.5)


def tell_of_days(outlook: Outlook, days: list[Day], past: Past, notes: list[str]) -> None:
    first, last, calendar = days[0].ordinal, days[-1].ordinal, outlook.calendar
    span = f"{date_of(first)} to {date_of(last)}" if last > first else date_of(first)
    notes.append(
        f"The plan is for {span}" + ("." if past.first_day else ": for another, set date.")
    )
    if past.first_day and not outlook.is_open(past.first_day):
        asked = f"{date_of(past.first_day):%A}, {date_of(past.first_day)}"
        doubt = (
            f"{calendar.code} is closed on {asked}, so the plan starts on {date_of(first)}."
            if calendar
            else f"The plan starts on {asked}, though the market seems closed on that weekday."
        )
        notes.append(Caution(doubt))
    if past.dated and (age := first - int(outlook.traded[-1])) > _STALE:
        doubt = f"The history ends {age:,} days before the plan starts: give later bars if you can."
        notes.append(Caution(doubt))

    unknown = [day for day in days if not (calendar and calendar.covers(day.ordinal))]
    dates = [date_of(day.ordinal) for day in unknown]
    feasts = [each for each in dates if (each.month, each.day) in _WIDELY_CLOSED]
    if calendar and unknown:
        doubt = (
            f"The calendar of {calendar.code} does not reach {dates[0]}, so "
            "holidays and short days are unknown from then on."
        )
        notes.append(Caution(doubt))
    elif feasts and len(outlook.week) < 7:
        notes.append(
            Caution(f"Many markets are shut, or close early, on {listing(feasts)}: set exchange.")
        )
    elif unknown:
        notes.append("Holidays and half days to come are unknown: set exchange for them.")
    if calendar:
        others = range(past.first_day or int(outlook.traded[-1]) + 1, last + 1)
        holidays = [each for each in others if date_of(each).weekday() in outlook.week]
        if closed := [date_of(each) for each in holidays if not outlook.is_open(each)]:
            notes.append(f"{calendar.code} is closed on {listing(closed)}.")
        if short := [date_of(each) for each in others if (on := calendar.on(each)) and on.is_short]:
            notes.append(f"{calendar.code} has short hours on {listing(short)}.")
