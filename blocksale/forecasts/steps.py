"""The steps to come: when each starts, and its part of a typical day."""

from dataclasses import dataclass

import numpy as np

from blocksale.forecasts.clock import DAY, clock_of, minute_of
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.typical_day import TypicalDay
from blocksale.forecasts.window import Window
from blocksale.model.arrays import Floats, Ints
from blocksale.schema.fields import MAX_STEPS


@dataclass(frozen=True)
class Steps:
    days: Ints  # each step's, counted from the plan's first
    minutes: Ints  # at which it starts
    volumes: Floats  # as shares of a day's
    variances: Floats  # up to the next step, as shares of a day's


def steps_of(day: TypicalDay, window: Window, options: Forecasting) -> Steps:
    trades = np.zeros(DAY, dtype=np.bool_)
    trades[window.start : window.end] = day.volume_curve[window.start : window.end] > 0
    if day.session:  # a stray trade does not open a break
        hours = slice(day.session.open, day.session.close)
        trades[hours] &= day.session.is_open[hours]
    minutes = np.flatnonzero(np.tile(trades, options.horizon_days))  # from the first midnight
    if options.now:
        minutes = minutes[minutes >= minute_of(options.now)]
    if not len(minutes):
        raise ForecastError(
            f"The window ends at {clock_of(window.end)}, so no step is left: "
            "give an earlier time, or plan another day",
            "now" if options.now else "start",
        )
    # A step starts at its first minute of trading.
    cells = minutes // DAY * DAY + (minutes % DAY - window.start) // window.step
    firsts = np.flatnonzero(np.diff(cells, prepend=-1))
    if len(firsts) > MAX_STEPS:
        raise ForecastError(
            f"That makes {len(firsts):,} steps, and a request holds {MAX_STEPS:,}: "
            "plan fewer days, or set step_minutes higher",
            "horizon_days",
        )
    starts = minutes[firsts]
    variances = np.tile(day.variance_curve, options.horizon_days)[: minutes[-1] + 1]
    return Steps(
        days=starts // DAY,
        minutes=starts % DAY,
        volumes=np.add.reduceat(day.volume_curve[minutes % DAY], firsts),
        variances=np.add.reduceat(variances, starts),
    )
