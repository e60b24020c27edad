"""A market's hours as they are now, on each weekday, by its bars and by its calendar."""

import math
from calendar import day_name
from dataclasses import dataclass

import numpy as np

from blocksale.forecasts.clock import DAY, clock_of, date_of, stretches
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.exchanges import Calendar
from blocksale.forecasts.history import History
from blocksale.forecasts.session import Session
from blocksale.forecasts.session_search import Found, find_session
from blocksale.model.arrays import Flags, Floats, Ints

_BLOCK = 15  # minutes
_CONVINCING = 8  # the log of how much likelier some days are to have hours of their own
_ENOUGH_DAYS = 8  # under new hours, to learn from those alone
_log_gamma = np.vectorize(math.lgamma, otypes=[float])


@dataclass(frozen=True)
class Hours:
    history: History  # with each bar at its start, and the prints at a bell inside the session
    alike: Ints  # the dates to learn from, which share their hours
    learnt: Session  # those hours
    current: Session  # the same, unless the hours have just changed
    by_weekday: dict[int, Session]  # for those that differ
    fits_calendar: bool

    def on(self, day: int, calendar: Calendar | None) -> Session:
        own = self.by_weekday.get(date_of(day).weekday())
        listed = calendar.on(day) if calendar else None
        if listed and self.fits_calendar and not own:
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
    days = _Days(history.on(dates), late, hint)

    weekdays = (dates - 1) % 7
    groups = {day: weekdays == day for day in range(7 * dated) if np.sum(weekdays == day) > 1}
    everyday = np.ones(len(dates), dtype=np.bool_)
    odd = {day: group for day, group in groups.items() if days.differ(group, ~group)}
    if 2 * sum(map(np.sum, odd.values())) > len(dates):  # some must be the rule
        del odd[max(odd, key=lambda day: len(days.found(odd[day]).session))]
    for group in odd.values():
        everyday &= ~group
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
        notes.append(
            Caution(
                f"The last day trades {days.found(latest).session.text(dawn)} only, and is taken "
                "for an exception. If it is still running, set now. If the hours have changed, "
                "set start and end."
            )
        )
    history = _tidied(history, learnt, learnt_session, notes)
    return Hours(history, dates[alike], learnt_session, session, by_weekday, fits)


class _Days:
    """Compares groups of a history's days. A group is a flag for each date."""

    def __init__(self, history: History, late: int | None, hint: Session | None) -> None:
        self._history, self._late, self._hint = history, late, hint
        self._found: dict[bytes, Found] = {}
        self.of_all = self.found(np.ones(len(history.dates), dtype=np.bool_))
        self._late = self.of_all.late
        self._table = np.roll(history.volume_table(), -self._late, axis=1)
        blocks = self._table.reshape(len(self._table), -1, _BLOCK).sum(axis=2)
        # Under extended hours every block has prices, and only its volume shows the session.
        busy = np.sort(blocks, axis=1)[:, -12, None] / 5
        self._marks = np.hstack([blocks > 0, blocks > busy])

    def found(self, group: Flags) -> Found:
        if (key := group.tobytes()) not in self._found:
            history = self._history.on(self._history.dates[group])
            self._found[key] = find_session(history, self._late, self._hint)
        return self._found[key]

    def differ(self, group: Flags, others: Flags) -> bool:
        """Whether the two have other hours, by more than chance."""
        contrast = self._contrast(group, others)
        if contrast.sum() < _CONVINCING:
            return False
        sessions = [self.found(each).session for each in (group, others)]
        if not all(sessions):
            return False
        disputed = np.zeros(DAY, dtype=np.bool_)
        for days, own, other in zip((group, others), sessions, sessions[::-1], strict=True):
            volumes = np.mean(self._table[days], axis=0)
            for start, end in stretches(own.is_open & ~other.is_open):
                # A run of stray trades is no change of hours.
                disputed[start:end] = volumes[start:end].mean() > volumes[own.is_open].mean() / 4
        blocks = disputed.reshape(-1, _BLOCK).mean(axis=1) > 0.5
        return bool(contrast[blocks].sum() >= _CONVINCING and np.mean(contrast[blocks] > 0) >= 0.5)

    def since_a_change(self, group: Flags) -> Flags:
        """Those of the group that follow the latest change of hours; all, if there is none."""
        places = np.flatnonzero(group)[1:-1][-30:]
        splits: list[Flags] = [group & (np.arange(len(group)) >= first) for first in places]
        if splits:
            recent = max(splits, key=lambda each: self._contrast(each, group & ~each).sum())
            if recent.sum() < group.sum() - 1 and self.differ(recent, group & ~recent):
                return recent
        return group

    def agree(self, group: Flags, listed: Session) -> bool:
        """Whether a calendar's session is that of the bars, as far as they can show it."""
        traded, width = self.found(group).traded, self._history.width
        if not traded.lies_within(listed, max(width, 10)):
            outside = self._table[group][:, ~listed.is_open]
            if np.count_nonzero(outside[:, np.mean(outside > 0, axis=0) > 0.5]):
                return False
        return listed.lies_within(traded, max(width - 1, 10))

    def _contrast(self, group: Flags, others: Flags) -> Floats:
        """For each block that one side trades in and the other hardly, the log of Bayes' factor."""
        if not (group.any() and others.any()):
            return np.zeros(DAY // _BLOCK)
        one, other = self._marks[group], self._marks[others]
        apart = np.abs(one.mean(axis=0) - other.mean(axis=0)) >= 0.7
        gains = np.zeros(len(apart))
        if apart.any():
            one, other = one[:, apart], other[:, apart]
            both = np.vstack([one, other])
            gains[apart] = _log_chance(one) + _log_chance(other) - _log_chance(both)
        return np.asarray(gains.reshape(2, -1).sum(axis=0))


def _log_chance(marks: Flags) -> Floats:
    """Of each column, as throws of a coin with an unknown bias, under Jeffreys' prior."""
    heads, throws = marks.sum(axis=0), len(marks)
    ways = _log_gamma(heads + 0.5) + _log_gamma(throws - heads + 0.5)
    return np.asarray(ways - math.lgamma(throws + 1) - math.log(math.pi))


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
