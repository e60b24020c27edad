"""The variance of the price's relative move in each minute of the day, the night's included."""

import numpy as np

from blocksale.market.forecasts.clock import DAY
from blocksale.market.forecasts.history import History
from blocksale.market.forecasts.session import Session
from blocksale.model.arrays import Floats, Ints

_SAMPLING = 5  # minutes; more often, the bounce between bid and ask would pass for risk
_OUTLIER = 8  # times the upper quartile of the moves: some nine standard deviations
_LONGEST_NIGHT = 5  # days; a longer gap is a hole in the history
_UNSEEN_NIGHT = 0.25  # of the session's variance


def daily_variance(history: History, notes: list[str]) -> float:
    return float(np.mean(_squares(np.diff(np.log(history.prices)), notes)))


def variance_curve(history: History, session: Session, notes: list[str]) -> Floats:
    bars = _sampled(history.where(session.is_open[history.minutes]), session)
    spells = session.spells
    spell = _spell_of(bars, session)
    ends = np.minimum(bars.minutes + bars.width, np.array(spells)[spell, 1])
    moves, days_apart = np.diff(np.log(bars.prices)), np.diff(bars.days)

    within = (days_apart == 0) & (np.diff(spell) == 0)
    starts, ends = ends[:-1][within], ends[1:][within]
    rates = _squares(moves[within], notes) / np.maximum(ends - starts, 1)
    changes = np.bincount(starts, rates, DAY + 1) - np.bincount(ends, rates, DAY + 1)
    curve: Floats = np.maximum(np.cumsum(changes)[:DAY], 0) * session.is_open / len(history.dates)

    in_session = curve.sum()
    for index, (start, end) in enumerate(spells):
        gaps = moves[~within & (spell[1:] == index) & (days_apart <= _LONGEST_NIGHT)]
        gap = _UNSEEN_NIGHT * in_session if index == 0 else 0.0
        if len(gaps):
            gap = _squares(gaps, notes).mean()
        elif gap:
            notes.append("The history has no night: one is taken to add 25% to the variance.")
        # Closes do not show the first bar's own move: it is part of the gap, at the next's pace.
        first_bar = curve[start : min(start + bars.width, end)]
        first_bar[:] = curve[min(start + bars.width, end - 1)]
        closed = np.arange(start - max((start - spells[index - 1][1]) % DAY, 1), start)
        curve[closed] += max(gap - first_bar.sum(), 0) / len(closed)
    return curve


def guessed_variance_curve(volumes: Floats, session: Session) -> Floats:
    """For a history without prices: they move most when most trades."""
    closed = ~session.is_open
    return np.where(closed, _UNSEEN_NIGHT / max(closed.sum(), 1), volumes)


def _spell_of(bars: History, session: Session) -> Ints:
    return np.searchsorted([start for start, _ in session.spells], bars.minutes, side="right") - 1


def _sampled(bars: History, session: Session) -> History:
    """The first bar after each night or break, and the last bar of every few minutes."""
    first = np.diff(bars.days * DAY + _spell_of(bars, session), prepend=-1) != 0
    last = np.diff(bars.starts // _SAMPLING, append=-1) != 0
    return bars.where(first | last)


def _squares(moves: Floats, notes: list[str]) -> Floats:
    """With outliers cut down, so that one bad price or one shock does not set the risk."""
    sizes = np.abs(moves)
    if not sizes.any():
        return sizes
    limit = _OUTLIER * np.quantile(sizes[sizes > 0], 0.75, method="lower")
    if sizes.max() > max(2 * limit, 0.01):
        notes.append(
            f"A move of {np.expm1(moves[sizes.argmax()]):+.1%} is far from the others, "
            f"and counts as {limit:.1%} in the volatility."
        )
    return np.asarray(np.minimum(sizes, limit) ** 2)
