"""The dates to come, and the text that names each step's start."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.history import date_of
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.past import Past
from blocksale.forecasts.steps import Steps
from blocksale.forecasts.typical_day import TypicalDay


def timestamps_of(
    steps: Steps, typical: TypicalDay, past: Past, options: Forecasting, notes: list[str]
) -> list[str]:
    clocks = [time(*divmod(minute, 60)) for minute in steps.minutes.tolist()]
    if not past.dated and not options.date:
        if options.horizon_days > 1:
            raise ForecastError("The history has no dates: set date to the first day", "date")
        return [clock.isoformat() for clock in clocks]
    dates = _dates_to_come(past, date_of(typical.last_begun), options.horizon_days)
    span = f"{dates[0]} to {dates[-1]}" if len(dates) > 1 else dates[0]
    advice = "" if options.date else ": for another day, set date"
    notes.append(f"The plan is for {span}. Holidays and half days to come are unknown{advice}.")
    if typical.session is None:
        return [day.isoformat() for day in dates]
    zone = ZoneInfo(past.zone) if past.zone else None
    return [
        datetime.combine(dates[day], clock, zone).isoformat()
        for day, clock in zip(steps.days.tolist(), clocks, strict=True)
    ]


def _dates_to_come(past: Past, latest: date, count: int) -> list[date]:
    week = _trading_week(past)
    dates = [past.first_date] if past.first_date else []
    day = past.first_date or latest
    while len(dates) < count:
        day += timedelta(days=1)
        if day.weekday() in week:
            dates.append(day)
    return dates


def _trading_week(past: Past) -> set[int]:
    """Monday to Friday, unless a good part of the volume trades at weekends."""
    history = past.history
    weekdays = (history.days - 1) % 7
    if not past.dated or history.volumes[weekdays > 4].sum() < history.volumes.sum() / 15:
        return set(range(5))
    return set(weekdays.tolist() if history.days[-1] - history.days[0] >= 7 else range(7))
