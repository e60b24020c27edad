"""Whether some of a history's days have other hours than the rest."""

import math

import numpy as np

from blocksale.forecasts.clock import DAY, stretches
from blocksale.forecasts.history import History
from blocksale.forecasts.session import Session
from blocksale.forecasts.session_search import Found, find_session
from blocksale.model.arrays import Flags, Floats

_BLOCK = 15  # minutes
_CONVINCING = 8  # the log of how much likelier some days are to have hours of their own
_log_gamma = np.vectorize(math.lgamma, otypes=[float])


class DayGroups:
    """A group is a flag for each of the history's dates."""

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

    def odd_weekdays(self) -> dict[int, Flags]:
        weekdays = (self._history.dates - 1) % 7
        groups = {day: weekdays == day for day in range(7) if np.sum(weekdays == day) > 1}
        odd = {day: group for day, group in groups.items() if self.differ(group, ~group)}
        if 2 * np.isin(weekdays, list(odd)).sum() > len(weekdays):  # one must be the rule
            del odd[max(odd, key=lambda day: len(self.found(odd[day]).session))]
        return odd

    def is_sparse(self, group: Flags) -> bool:
        """Whether so many bars are missing that a few days may misplace a bell."""
        return bool(np.mean(self._table[group][:, self.found(group).session.is_open] > 0) < 0.9)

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
