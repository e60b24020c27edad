"""Reading the steps' timestamps, which may be any text, as times."""

from datetime import date, datetime, time
from itertools import pairwise

from blocksale.schema.spellings import DAY

ANY_DATE = date(1900, 1, 1)  # of timestamps that are times of day alone


class TimeError(ValueError):
    """The steps cannot be matched with a time."""


def time_of(text: str) -> datetime:
    """An ISO 8601 date, time or both."""
    lead = {1: f"{ANY_DATE}T0", 2: f"{ANY_DATE}T"}.get(text.find(":"), "")  # 9:30, 09:30
    try:
        return datetime.fromisoformat(lead + text)
    except ValueError:
        raise TimeError(f"The timestamp {text!r} is not a time in ISO 8601") from None


def rising_times(timestamps: list[str] | None) -> list[datetime]:
    """Either all of them have UTC offsets, or none has."""
    if not timestamps:
        raise TimeError("The steps have no times: give a column of times, or timestamps")
    times = [time_of(text) for text in timestamps]
    if not all(each.tzinfo for each in times):
        times = [naive(each) for each in times]
    for (before, after), text in zip(pairwise(times), timestamps[1:], strict=True):
        if after <= before:
            raise TimeError(f"The step at {text!r} is not later than the one before it")
    if times[-1] - times[0] + 2 * DAY > datetime.max - naive(times[-1]):
        raise TimeError("The timestamps lie too near the end of the calendar")
    return times


def naive(instant: datetime) -> datetime:
    return instant.replace(tzinfo=None)


def midnight(day: date) -> datetime:
    return datetime.combine(day, time())
