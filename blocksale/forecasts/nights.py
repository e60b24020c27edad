"""Trading in the night: which date its bars carry, and where one trading day ends."""

from dataclasses import replace

import numpy as np

from blocksale.forecasts.clock import DAY, clock_of, stretches
from blocksale.forecasts.errors import Caution
from blocksale.forecasts.history import History
from blocksale.model.arrays import Flags

_SLOT = 30  # minutes
_EVENING, _MORNING = (
    15 * 60,
    7 * 60,
)  # a night's trading starts after one, and ends before the other


def dated_by_the_clock(history: History, notes: list[str]) -> History:
    """Futures may date a night by the trading day that follows. Their prices then jump about."""
    pauses = [(start * _SLOT, end * _SLOT) for start, end in stretches(_idle(history))]
    evenings = [end for _, end in pauses if _EVENING <= end < DAY]
    if not evenings or len(history.dates) < 3:
        return history
    dates, evening = history.dates, history.minutes >= evenings[-1]
    if pauses[0][0] > _MORNING:  # the night runs on into the day, so it began the evening before
        days = history.days - evening
    else:
        eves = np.append(dates[0] - 1, dates)[np.searchsorted(dates, history.days)]
        small_hours = history.minutes < pauses[0][0] + _SLOT * (pauses[0][0] > 0)
        days = np.select([evening, small_hours], [eves, eves + 1], history.days)
    redated = history.moved_to(days * DAY + history.minutes)
    if _roughness(redated) >= 0.7 * _roughness(history):
        return history
    doubt = (
        f"Going by their prices, the bars from {clock_of(evenings[-1])} on carry the date of the "
        "next trading day. They are moved to the evening before, and the plan has true dates."
    )
    notes.append(Caution(doubt))
    return redated.where(redated.days >= dates[0])


def in_trading_days(history: History) -> History:
    """Where trading runs through midnight, a day starts in the pause that the weekend extends."""
    idle = _idle(history)
    if idle[0] or idle[-1] or not idle.any():
        return history
    starts = history.starts[history.volumes > 0]
    pauses = {(start + end) // 2 * _SLOT: end - start for start, end in stretches(idle)}
    dawn = min(pauses, key=lambda each: (len(np.unique((starts - each) // DAY)), -pauses[each]))
    # A day has the date on which it grows busy: a quiet evening leads into the next date.
    if history.volumes[history.minutes >= dawn].sum() < 0.12 * history.volumes.sum():
        dawn -= DAY
    return replace(history.moved_to(history.starts - dawn), dawn=dawn)


def _idle(history: History) -> Flags:
    """The half hours in which few days trade, if any."""
    days = np.count_nonzero(history.volume_table().reshape(-1, DAY // _SLOT, _SLOT).any(axis=2), 0)
    return np.asarray(days <= days.max() / 5)


def _roughness(history: History) -> float:
    return float(np.sum(np.diff(np.log(history.prices)) ** 2))
