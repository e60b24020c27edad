"""What the latest full days of a history say about the next one."""

from dataclasses import dataclass

import numpy as np

from blocksale.files.errors import listing
from blocksale.forecasts.clock import DAY
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.history import History, date_of
from blocksale.forecasts.session import Session, find_session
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
    last_begun: int  # the date of the latest session that has opened, full or not
    session: Session | None  # None for daily bars, whose curves are even
    volume: float  # in the session
    volume_curve: Floats  # each minute's share of that; extended hours come on top
    variance: float  # from close to close; 0 where the history does not show it
    variance_curve: Floats  # each minute's share of that


def typical_day(history: History, days: int, notes: list[str]) -> TypicalDay:
    if history.width == DAY:
        return _of_daily_bars(history, notes)
    session, history = find_session(history, notes)
    table = history.volume_table()
    full = full_days(table, session)
    dates = history.dates[full][-days:]
    notes.append(f"The regular session is taken to be {session}.")
    if table[:, ~session.is_open].sum() > table.sum() / 1000:
        notes.append("Trading outside it is left out, unless you set start or end there.")
    begun = table @ session.is_open > 0
    short = begun & ~full & (history.dates > dates[0])
    if short.any():
        left_out = listing([date_of(day) for day in history.dates[short]])
        notes.append(f"Left out as half days or unfinished days: {left_out}.")
    volume, volumes = volume_curve(table[full][-days:], session)
    variances = variance_curve(history.where(history.days >= dates[0]), dates, session, notes)
    variance = float(variances.sum())
    if not variance:
        variances = guessed_variance_curve(volumes, session)
    variances /= variances.sum()
    return TypicalDay(
        dates, history.dates[begun][-1], session, volume, volumes, variance, variances
    )


def _of_daily_bars(history: History, notes: list[str]) -> TypicalDay:
    if len(history.days) > 2 and np.diff(history.days).min() >= 5:
        raise ForecastError("The bars are a week or more apart: give daily or shorter bars")
    variance = daily_variance(history, notes) if len(history.days) >= FEWEST_CLOSES else 0.0
    even = np.full(DAY, 1 / DAY)
    volume = float(np.median(history.volumes))
    return TypicalDay(history.dates, history.days[-1], None, volume, even, variance, even)
