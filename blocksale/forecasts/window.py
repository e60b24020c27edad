"""The hours of each day in which the plan may trade."""

from typing import NamedTuple

from blocksale.forecasts.clock import DAY, clock_of, minute_of
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.past import Past
from blocksale.forecasts.typical_day import TypicalDay


class Window(NamedTuple):
    start: int
    end: int
    step: int


def window_of(day: TypicalDay, past: Past, options: Forecasting, notes: list[str]) -> Window:
    given = {"start": options.start, "end": options.end, "now": options.now}
    clocks = {name: minute_of(clock) for name, clock in given.items() if clock}
    if (session := day.session) is None:
        for name in clocks:
            raise ForecastError(
                "Daily bars say nothing of the time of day: leave this out, or give shorter bars",
                name,
            )
        notes.append("With daily bars, a step is a day: set horizon_days to plan several.")
        return Window(0, DAY, DAY)

    for minute in clocks.values() if past.zone != options.timezone else ():
        if not session.open - 60 <= minute <= session.close + 60:  # surely meant as local time
            raise ForecastError(
                f"The file's times are in UTC, where the session is {session} and "
                f"{clock_of(minute)} lies outside it: set timezone to the zone that you mean",
                "timezone",
            )
    start, end = clocks.get("start", session.open), clocks.get("end", session.close)
    if not day.volume_curve[start:end].any():
        raise ForecastError(
            f"Nothing trades from {clock_of(start)} to {clock_of(end)}: the session is {session}",
            "start" if options.start else "end",
        )
    if start < session.open or end > session.close:
        notes.append("The window goes beyond the session: it has steps where the history trades.")
    bar = past.history.width
    if bar > options.step_minutes:
        notes.append(f"The bars are {bar} minutes long, so the steps are too.")
    return Window(start, end, max(bar, options.step_minutes))
