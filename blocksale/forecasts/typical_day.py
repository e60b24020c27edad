"""What the latest full days of a history say about the next one."""

from dataclasses import dataclass

import numpy as np

from blocksale.files.errors import listing
from blocksale.forecasts.clock import DAY, date_of
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.history import History
from blocksale.forecasts.hours import Hours
from blocksale.forecasts.session import Session
from blocksale.forecasts.volatility import (
    daily_variance,
    guessed_variance_curve,
    variance_curve,
)
from blocksale.forecasts.volume_curve import full_days, volume_curve
from blocksale.model.arrays import Floats, Ints

FEWEST_CLOSES = 4  # for a volatility from daily bars


@dataclass(frozen=True)
class TypicalDay:
    dates: Ints  # that it is learnt from
    session: Session | None  # None for daily bars, whose curves are even
    volume: float  # in the session
    volume_curve: Floats  # each minute's share of that; extended hours come on top
    variance: float  # from close to close; 0 where the history does not show it
    variance_curve: Floats  # each minute's share of that

    def curves_in(self, session: Session | None, length: float) -> tuple[Floats, Floats]:
        """The volume and variance curves of a day with these hours, and `length` times as long."""
        if not (own := self.session) or not session or session == own:
            return length * self.volume_curve, length * self.variance_curve
        like = session.counterparts(own)
        volumes, variances = np.zeros(DAY), np.zeros(DAY)
        volumes[session.is_open] = _scaled(self.volume_curve[like], length)
        while_open = float(self.variance_curve @ own.is_open)
        variances[session.is_open] = _scaled(self.variance_curve[like], length * while_open)
        # The night keeps its variance, and takes that of any break which it swallows.
        within = np.zeros(DAY, dtype=np.bool_)
        within[session.open : session.close] = True
        breaks = within & ~session.is_open
        in_breaks = self.variance_curve[own.open : own.close] @ ~own.is_open[own.open : own.close]
        variances[breaks] = in_breaks / max(breaks.sum(), 1)
        night = 1 - while_open - variances[breaks].sum()
        variances[~within] = max(night, 0) / max(DAY - session.close + session.open, 1)
        return volumes, variances


def _scaled(values: Floats, total: float) -> Floats:
    return values * (total / (values.sum() or 1))


def typical_day(hours: Hours, days: int, notes: list[str]) -> TypicalDay:
    history, session = hours.history.on(hours.alike), hours.learnt
    table = history.volume_table(session)
    full = full_days(table, session, history.width)
    if not full.any():
        raise ForecastError("The history has no whole day: give whole days, 20 if you can")
    dates = history.dates[full][-days:]
    if table[:, ~session.is_open].sum() > table.sum() / 1000:
        notes.append("Trading outside the session is left out, unless you set start or end there.")
    if (short := (table @ session.is_open > 0) & ~full & (history.dates > dates[0])).any():
        left_out = listing([date_of(day) for day in history.dates[short]])
        notes.append(f"Left out as half days or unfinished days: {left_out}.")
    volume, volumes = volume_curve(table[full][-days:], session)
    # With the days of other hours too, so that no move across one of them passes for a night's.
    since = hours.history.where(hours.history.days >= dates[0])
    variances = variance_curve(since, dates, session, notes)
    variance = float(variances.sum())
    if not variance:
        variances = guessed_variance_curve(volumes, session)
    return TypicalDay(dates, session, volume, volumes, variance, variances / variances.sum())


def typical_daily_bar(history: History, notes: list[str]) -> TypicalDay:
    if len(history.days) > 2 and np.diff(history.days).min() >= 5:
        raise ForecastError("The bars are a week or more apart: give daily or shorter bars")
    variance = daily_variance(history, notes) if len(history.days) >= FEWEST_CLOSES else 0.0
    even = np.full(DAY, 1 / DAY)
    return TypicalDay(history.dates, None, float(np.median(history.volumes)), even, variance, even)
