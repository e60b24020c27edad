"""The variance of the price's relative move in each minute of the day, the night's included."""

import numpy as np

from blocksale.files.errors import listing
from blocksale.forecasts.clock import DAY, date_of
from blocksale.forecasts.errors import Caution
from blocksale.forecasts.history import History
from blocksale.forecasts.session import Session
from blocksale.model.arrays import Floats, Ints

_SAMPLING = 5  # minutes; more often, the bounce between bid and ask would pass for risk
_OUTLIER = 8  # times the upper quartile of the moves: some nine standard deviations
_LONGEST_NIGHT = 5  # days; a longer gap is a hole in the history
UNSEEN_NIGHT = 0.25  # of the session's variance
_NO_OPENS = (
    "The history does not show the day's opening price, so its first bar is taken to move like "
    "the next. A stock's often moves far more: for the true risk of trading then, add the opens."
)


def daily_variance(history: History, notes: list[str]) -> float:
    prices = _without_bad_prices(history, notes).prices
    return float(np.mean(_squares(np.diff(np.log(prices)), notes)))


def variance_curve(history: History, full_days: Ints, session: Session, notes: list[str]) -> Floats:
    bars = _without_bad_prices(_sampled(history, session), notes)
    spell = session.spell_at(bars.minutes)
    full, days_apart = np.isin(bars.days, full_days), np.diff(bars.days)
    counts = full[:-1] & full[1:] & (days_apart <= _LONGEST_NIGHT)
    across = (days_apart > 0) | (np.diff(spell) != 0)
    moves = np.diff(np.log(bars.prices))

    ends = np.minimum(bars.minutes + bars.width, np.array(session.spells)[spell, 1])
    within = counts & ~across
    curve = _spread(_squares(moves[within], notes), ends[:-1][within], ends[1:][within])
    curve *= session.is_open / len(full_days)

    for index, (start, end) in enumerate(session.spells):
        is_first = counts & across & (spell[1:] == index)
        gaps = moves[is_first]
        gap = _squares(gaps, notes).mean() if len(gaps) else 0.0
        if index == 0 and not len(gaps) and curve.any():
            gap = UNSEEN_NIGHT * curve.sum()
            notes.append("The history has no night: one is taken to add 25% to the variance.")
        # Closes hide the first bar's own move in the gap. It is at least like the next bar's.
        first_bar = curve[start : min(start + bars.width, end)]
        own = _own_variance(bars.own_moves[1:][is_first], gaps)
        like_the_next = curve[min(start + bars.width, end - 1)]
        first_bar[:] = max(min(own or 0.0, gap) / len(first_bar), like_the_next)
        if index == 0 and own is None and curve.any():
            notes.append(_NO_OPENS)
        closed = np.arange(start - max((start - session.spells[index - 1][1]) % DAY, 1), start)
        curve[closed] += max(gap - first_bar.sum(), 0) / len(closed)
    return curve


def _own_variance(own_moves: Floats, gaps: Floats) -> float | None:
    """None if most opens are missing, or only repeat a close, as some vendors' do."""
    is_known = np.isfinite(own_moves)
    is_a_close = np.minimum(np.abs(own_moves), np.abs(own_moves - gaps)) < 1e-9
    if 2 * np.count_nonzero(is_known & ~is_a_close) <= len(gaps):
        return None
    return float(_squares(own_moves[is_known], []).mean())


def guessed_variance_curve(volumes: Floats, session: Session) -> Floats:
    """For a history without prices: they move most when most trades."""
    closed = ~session.is_open
    return np.where(closed, UNSEEN_NIGHT / max(closed.sum(), 1), volumes)


def _sampled(history: History, session: Session) -> History:
    """The session's first bar after each night or break, and its last of every few minutes."""
    bars = history.where(session.is_open[history.minutes])
    first = np.diff(bars.days * DAY + session.spell_at(bars.minutes), prepend=-1) != 0
    last = np.diff(bars.starts // _SAMPLING, append=-1) != 0
    return bars.where(first | last)


def _spread(amounts: Floats, starts: Ints, ends: Ints) -> Floats:
    """Each minute's sum of the amounts, which are spread evenly from their starts to their ends."""
    rates = amounts / np.maximum(ends - starts, 1)
    changes = np.bincount(starts, rates, DAY + 1) - np.bincount(ends, rates, DAY + 1)
    return np.maximum(np.cumsum(changes[:DAY]), 0.0)


def _without_bad_prices(bars: History, notes: list[str]) -> History:
    """A bad price is a far move that the next one takes back."""
    moves = np.diff(np.log(bars.prices))
    far = np.abs(moves) > max(_outlier(moves), 0.03)
    bad = np.zeros(len(bars.prices), dtype=np.bool_)
    bad[1:-1] = far[:-1] & (np.abs(moves[:-1] + moves[1:]) < np.abs(moves[:-1]) / 4)
    if bad.any():
        dates = listing([date_of(day) for day in np.unique(bars.days[bad])])
        notes.append(f"A price far from both its neighbours is left out, on {dates}.")
    return bars.where(~bad)


def _squares(moves: Floats, notes: list[str]) -> Floats:
    """With outliers cut down, so that one shock does not set tomorrow's risk."""
    sizes, limit = np.abs(moves), _outlier(moves)
    if sizes.max(initial=0) > max(2 * limit, 0.01):
        doubt = (
            f"A move of {np.expm1(moves[sizes.argmax()]):+.1%} is far from the others, "
            f"and counts as {limit:.1%} in the volatility."
        )
        notes.append(Caution(doubt))
    return np.asarray(np.minimum(sizes, limit) ** 2)


def _outlier(moves: Floats) -> float:
    sizes = np.abs(moves[moves != 0])
    return _OUTLIER * float(np.quantile(sizes, 0.75, method="lower")) if len(sizes) else 0.0
