"""What is known when the plan starts, on one clock and in today's shares."""

import datetime
from dataclasses import dataclass

import numpy as np

from blocksale.files import Bars
from blocksale.forecasts.clock import DAY, minute_of
from blocksale.forecasts.clock_changes import across_clock_changes
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.history import History, date_of, history_of
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.splits import across_splits


@dataclass(frozen=True)
class Past:
    history: History  # the latest days before the plan's first
    last_price: float | None  # in a re-plan, it may be of that first day
    first_date: datetime.date | None  # of the plan, unless that is just the next trading day
    zone: str | None
    dated: bool


def past_of(bars: Bars, options: Forecasting, notes: list[str]) -> Past:
    history = history_of(bars, options.timezone, notes)
    first_date = options.date or _running_day(history, options.now)
    first_day = first_date.toordinal() if first_date else history.days[-1] + 1
    begins = first_day * DAY + minute_of(options.now or "00:00")
    traded = np.unique(history.days[(history.volumes > 0) & (history.days < first_day)])
    if not len(traded):
        raise ForecastError(f"Nothing trades before {first_date}: plan a later day", "date")

    daily = history.width == DAY
    spare = 0 if daily else options.days // 4 + 5  # in place of those that prove to be half days
    today = (history.days == first_day) & (history.starts + history.width <= begins)
    history = history.where(np.isin(history.days, traded[-options.days - spare :]) | today)
    zone = None
    if not daily:
        offsets = {time.utcoffset() for time in bars.times or []}
        zone = _zone(offsets, options.timezone, notes)
        history = across_clock_changes(history, bool(zone) and offsets == {None}, notes)
    history = across_splits(history, notes)
    last_price = float(history.prices[-1]) if bars.prices else None
    return Past(history.where(history.days < first_day), last_price, first_date, zone, bars.dated)


def _running_day(history: History, now: str | None) -> datetime.date | None:
    """In a re-plan, the history's last day if it stops short, by about the time given."""
    if not now or len(history.dates) < 2:
        return None
    last = history.minutes[-1]
    running = last < history.usual_first_and_last()[1] and last <= minute_of(now) + 15
    # In UTC, an evening's last trades may spill into a day of their own.
    volume = history.volumes[history.days == history.days[-1]].sum()
    begun = volume > history.volumes.sum() / len(history.dates) / 100
    return date_of(history.days[-1]) if running and begun else None


def _zone(
    offsets: set[datetime.timedelta | None], given: str | None, notes: list[str]
) -> str | None:
    """An offset names no zone, and may change by tomorrow: only its wall clock is kept."""
    if given and offsets == {None}:
        notes.append(f"The file's times have no zone, and are taken to be in {given}.")
    if given or offsets != {datetime.timedelta(0)}:
        return given
    doubt = (
        "Times are in UTC, as in the file. For the market's own clock, and to follow a change of "
        "the clocks before the plan ends, set timezone."
    )
    notes.append(Caution(doubt))
    return "UTC"
