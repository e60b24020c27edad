"""A session is where most days have prices, and its bells are on round times."""

from typing import NamedTuple

import numpy as np

from blocksale.forecasts.clock import DAY, clock_of, stretches
from blocksale.forecasts.extended_hours import regular_span
from blocksale.forecasts.history import History
from blocksale.forecasts.session import Session
from blocksale.model.arrays import Flags, Floats

_ROUNDNESS = np.sum([np.arange(DAY + 1) % each == 0 for each in (5, 15, 30)], axis=0)
_BELL_COSTS = np.array([11, 8, 5.5, 4])[_ROUNDNESS].tolist()  # minus the log of a bell's chance
_STRAY = 1 / 20  # the chance of a bar while the market is closed, over that while it is open
_THIN = 0.9  # of the session's quarters of an hour have a trade
_WIDE = 30  # minutes of a bar, from which it may start before the open or end after the close


class Found(NamedTuple):
    session: Session
    traded: Session  # where the bars are: the session, and the prints at its bells
    late: int  # the minutes by which the bars' times lie after their starts
    doubts: list[str]


def find_session(history: History, late: int | None = None, hint: Session | None = None) -> Found:
    """`late` is worked out unless given: by the calendar's `hint`, or by the bells' roundness."""
    table, width = history.volume_table(), history.width
    table = table[table.any(axis=1)]
    start, end = regular_span(table)
    is_open = np.zeros(DAY, dtype=np.bool_)
    is_open[start:end] = _likeliest(_evidence(table[:, start:end] > 0) / width, start)
    for first, _ in stretches(is_open):
        # The first trade is often late, so a bar on the half hour needs only some of the days.
        if first % 30 == width <= 5 and first > start and np.mean(table[:, first - 1] > 0) > 0.15:
            is_open[first - width : first] = True

    doubts: list[str] = []
    if late is None:
        late = _lateness(is_open, width, hint, doubts)
    is_open, volumes = np.roll(is_open, -late), np.roll(table.mean(axis=0), -late)
    traded = Session.of(is_open)
    for spell in traded.spells:
        _leave_out_prints(is_open, spell, volumes, history, doubts)
    session = Session.of(is_open)
    if session:
        doubts += _doubts(session, traded, np.roll(table, -late, axis=1), history)
    return Found(session, traded, late, doubts)


def _evidence(has_bar: Flags) -> Floats:
    """For each minute, the log of how much likelier its bars are if the market is open.

    The chance of a bar in an open market is taken from its quiet times. For a liquid stock, the
    evidence is thus positive where most days have a bar. For a thin one, far fewer will do.
    """
    days, counts = len(has_bar), has_bar.sum(axis=0)
    rates = np.add.reduceat(counts, np.arange(0, len(counts), 15)) / 15 / days
    # A quarter of an hour that holds a bell is only partly open, so its neighbours speak for it.
    around = np.max([rates, np.roll(rates, 1), np.roll(rates, -1)], axis=0)
    busy = np.sort(around[rates >= rates.max() / 30])
    chance = min(busy[len(busy) // 8], 1 - _STRAY)
    silence = np.log((1 - chance) / (1 - chance * _STRAY))
    return np.asarray(-np.log(_STRAY) * counts + silence * (days - counts))


def _likeliest(evidence: Floats, first: int) -> Flags:
    """The open minutes whose evidence most outweighs their bells' costs, by Viterbi's method."""
    closed, opened = 0.0, -np.inf
    switches = []
    for gain, cost in zip([*evidence.tolist(), -np.inf], _BELL_COSTS[first:], strict=False):
        closes, opens = opened - cost > closed, closed - cost > opened
        switches.append((closes, opens))
        closed, opened = max(closed, opened - cost), max(opened, closed - cost) + gain
    states = [False]
    for switch in reversed(switches[1:]):
        states.append(states[-1] != switch[states[-1]])
    return np.array(states[:0:-1])


def _lateness(is_open: Flags, width: int, hint: Session | None, doubts: list[str]) -> int:
    """Bars from 09:31 to 16:00 are stamped at their ends."""
    if is_open[0] or not is_open.any():
        return 0
    if hint:
        misses = [np.sum(np.roll(is_open, -late) != hint.is_open) for late in (0, width)]
        if min(misses) <= 2 * width and misses[0] != misses[1]:
            return width if misses[1] < misses[0] else 0
    bells = np.ravel(stretches(is_open))
    if width < 15 and np.any(bells[2::2] % 30 == 0) and (bells[-1] - width) % 15:
        return 0  # the reopening and the close say so; the day's first bar may just be missing
    margin = int(np.sum(_ROUNDNESS[bells] - _ROUNDNESS[np.maximum(bells - width, 0)]))
    late = width if margin < 0 and width < _WIDE else 0
    if 15 <= width < _WIDE and margin < 2:
        taken, other = ("end", "start") if late else ("start", "end")
        doubts.append(
            f"Each bar's time is taken to be its {taken}, but the file cannot show that. If it is "
            f"its {other}, set bar_times to {other}."
        )
    return late


def _leave_out_prints(
    is_open: Flags, spell: tuple[int, int], volumes: Floats, history: History, doubts: list[str]
) -> None:
    """One short bar beyond a round time holds the trades made at the bell."""
    start, end = spell
    width, bar = history.width, max(history.width, 5)
    if end - start <= bar < 15 and not is_open[:start].any() and is_open[end : end + 15].any():
        is_open[start:end] = False  # an opening auction
    if end - start <= 2 * bar or width >= _WIDE:
        return
    if width < 15 and 0 < -start % 15 <= bar:
        is_open[start : start + -start % 15] = False
    bell = (end - 1) // 15 * 15 if width < 15 else end - width
    size = volumes[bell] / (volumes[bell - 1] or np.inf)
    if end - bell > bar or (width >= 15 and bell % 30 and size > 0.2):
        return
    # Markets do close at a quarter past and at twenty past. Then the last bar is like the others.
    may_be_close = end % 5 == 0 and (width >= 15 or bell % 30 > 0)
    is_ordinary = 0.5 < size < 2
    if not (may_be_close and is_ordinary):
        is_open[bell:end] = False
    if may_be_close:
        taken = "an ordinary bar" if is_ordinary else "the auction of a close at that time"
        doubts.append(
            f"The bar at {clock_of(bell + history.dawn)} is taken for {taken}, but the file cannot "
            "show that: set exchange, or check the plan's steps at that time."
        )


def _doubts(session: Session, traded: Session, table: Floats, history: History) -> list[str]:
    left_out = 1 - np.median(table @ traded.is_open / table.sum(axis=1))
    inside = table[:, session.is_open]
    volumes, quarters = inside.sum(axis=0), np.arange(0, len(session), 15)
    at_bells = min(volumes[:30].mean(), volumes[-30:].mean())
    if history.width >= _WIDE and len(session) < DAY:
        doubt = f"Bars of {history.width} minutes cannot show the open, the close or a break"
    elif left_out > 0.1:
        doubt = f"Of the volume, {left_out:.0%} trades outside the session that was found"
    elif np.median(np.mean(np.add.reduceat(inside, quarters, axis=1) > 0, axis=1)) < _THIN:
        doubt = "Trades are too rare to show a short break or a recent change of hours"
    elif _ROUNDNESS[session.open] < 2 or at_bells < np.median(volumes) / 5:
        doubt = "The bars show no clear open or close"
    else:
        return []
    return [f"{doubt}: set exchange, or set start and set end."]
