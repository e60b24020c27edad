"""A market's hours as they are now, on each weekday, by its bars and by its calendar."""

from calendar import day_name
from dataclasses import dataclass

import numpy as np

from blocksale.forecasts.clock import DAY, clock_of, date_of
from blocksale.forecasts.day_groups import DayGroups
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.exchanges import Calendar
from blocksale.forecasts.history import History
from blocksale.forecasts.session import Session
from blocksale.forecasts.session_search import Found
from blocksale.model.arrays import Ints

_ENOUGH_DAYS = 8  # under new hours, to learn from those alone


@dataclass(frozen=True)
class Hours:
    history: History  # with each bar at its start, and the prints at a bell inside the session
    alike: Ints  # the dates to learn from, which share their hours
    learnt: Session  # those hours
    current: Session  # the same, unless the hours have just changed
    by_weekday: dict[int, Session]  # for those that differ
    contradicted: Session | None  # the calendar's usual hours, if the bars have others

    def on(self, day: int, calendar: Calendar | None) -> Session:
        own = self.by_weekday.get(date_of(day).weekday())
        listed = calendar.on(day) if calendar else None
        if listed and not (own or self.contradicted):
            return listed.session
        session = own or self.current
        if listed and listed.is_short:
            return Session.of(session.is_open & listed.session.is_open) or listed.session
        return session


def hours_of(
    history: History,
    before: int,
    late: int | None,
    calendar: Calendar | None,
    dated: bool,
    notes: list[str],
) -> Hours:
    """From the days `before` the plan. `late` is how far bars' times lie after their starts."""
    dates = np.unique(history.days[(history.volumes > 0) & (history.days < before)])
    if calendar:
        whole = [not (listed := calendar.on(day)) or not listed.is_short for day in dates.tolist()]
        dates = dates[whole] if any(whole) else dates
    hint = calendar.usual_session(int(dates[-1]) if dated else before) if calendar else None
    days = DayGroups(history.on(dates), late, hint)

    odd = days.odd_weekdays() if dated else {}
    everyday = ~np.isin((dates - 1) % 7, list(odd))
    recent = days.since_a_change(everyday)
    earlier = everyday & ~recent
    alike = recent if recent.sum() >= min(_ENOUGH_DAYS, earlier.sum()) else earlier
    learnt, current = days.found(alike), days.found(recent)
    if len(learnt.session) < 60 or not current.session:
        covered = learnt.session.text(history.dawn) or "moments"
        raise ForecastError(
            f"The history covers only {covered} of the day: give whole days, 20 if you can"
        )

    fits = bool(hint and days.agree(recent, hint))
    session = hint if hint and fits else current.session
    learnt_session = hint if hint and fits and days.agree(alike, hint) else learnt.session
    by_weekday = {day: days.found(group).session for day, group in odd.items()}

    dawn = history.dawn
    notes.append(f"The regular session is taken to be {session.text(dawn)}.")
    notes += [f"On {day_name[day]}s it is {own.text(dawn)}." for day, own in by_weekday.items()]
    for day in (day for day, group in odd.items() if days.is_sparse(group)):
        doubt = f"Trades are too rare to be sure of the hours on {day_name[day]}s"
        notes.append(Caution(f"{doubt}: check the plan's steps, or set start and set end."))
    if not fits:
        of_times = [each for each in days.of_all.doubts if "bar_times" in each]
        notes += map(Caution, dict.fromkeys([*of_times, *current.doubts]))
    if earlier.any():
        was = days.found(earlier).session.text(dawn)
        change = (
            f"The hours were {was} before {date_of(dates[recent][0])}. The plan has the new ones."
        )
        notes.append(change if fits or recent.sum() > 3 else Caution(change))
    latest = dates == dates[-1]
    has_opened = session.is_open[history.on(dates[latest]).minutes].any()
    if everyday[-1] and has_opened and days.differ(latest, recent & ~latest):
        doubt = (
            f"The last day trades {days.found(latest).session.text(dawn)}, and is taken for an "
            "exception. If it is still running, set now. If the hours have changed, set start "
            "and set end."
        )
        notes.append(Caution(doubt))
    history = _tidied(history, learnt, learnt_session, notes)
    return Hours(history, dates[alike], learnt_session, session, by_weekday, None if fits else hint)


def _tidied(history: History, found: Found, session: Session, notes: list[str]) -> History:
    if found.late or history.width >= 15:
        notes.append(f"Each bar's time is taken to be its {'end' if found.late else 'start'}.")
    history = history.moved_to(history.starts - found.late)
    minutes = history.minutes
    nearest = session.nearest(minutes)
    # A bar that starts outside the session may reach into it.
    inside = session.nearest(minutes + history.width - 1)
    reaches_in = (minutes < inside) & (inside < minutes + history.width)
    opens = np.array(session.spells)[session.spell_at(inside), 0]
    is_print = found.traded.is_open[minutes] & (np.abs(nearest - minutes) <= max(history.width, 20))
    after_a_close = is_print & ~reaches_in & (nearest < minutes)
    last_bars = np.maximum(nearest + 1 - history.width, 0)
    moved = np.select([reaches_in, after_a_close, is_print], [opens, last_bars, nearest], minutes)
    for bell in np.unique(nearest[after_a_close]) + 1 + history.dawn:
        notes.append(f"The auction at {clock_of(bell)} counts in the step that ends then.")
    return history.moved_to(history.days * DAY + np.where(session.is_open[minutes], minutes, moved))
