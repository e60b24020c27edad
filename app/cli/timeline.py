"""Which steps a clock time speaks of. A timestamp is its step's start, on the clock as written."""

from bisect import bisect_left, bisect_right
from datetime import date, datetime, time, timedelta, timezone
from itertools import pairwise
from statistics import median_high
from typing import NamedTuple

from app.cli.values import DAY, Moment, Span
from blocksale import Forecast
from blocksale.forecasts.clock import minute_of

_ANY_DATE = date(1900, 1, 1)  # for timestamps that are times of day alone


class TimeError(ValueError):
    """The steps cannot be matched with a time."""


class Hours(NamedTuple):
    """What a forecast knows of its steps' ends, and timestamps alone do not tell."""

    step: timedelta
    close: timedelta

    @classmethod
    def of(cls, forecast: Forecast | None) -> "Hours | None":
        if not (forecast and forecast.step_minutes and forecast.end):
            return None
        return cls(
            timedelta(minutes=forecast.step_minutes), timedelta(minutes=minute_of(forecast.end))
        )


class Timeline:
    def __init__(self, timestamps: list[str] | None, hours: Hours | None = None) -> None:
        if not timestamps:
            raise TimeError("The steps have no times: give a column of times, or timestamps")
        written = [_read(text) for text in timestamps]
        self._offsets = list(dict.fromkeys(map(datetime.utcoffset, written)))
        starts = [each.replace(tzinfo=None) for each in written]
        if max(starts) - min(starts) + DAY > datetime.max - max(starts):
            raise TimeError("The timestamps lie too near the end of the calendar")
        for (before, after), text in zip(pairwise(starts), timestamps[1:], strict=True):
            if after <= before:
                raise TimeError(f"The step at {text!r} is not later than the one before it")
        gaps = [after - before for before, after in pairwise(starts)]
        gaps = gaps or [_midnight(starts[0].date()) + DAY - starts[0]]
        # Not a whole day, since daily bars may be stamped at an early close.
        self.daily = not hours and min(gaps) > 0.75 * DAY
        self.starts = [_midnight(each.date()) for each in starts] if self.daily else starts
        usual = max(median_high(gaps), DAY * self.daily)
        self.ends = _ends(self.starts, hours.step if hours else usual, hours and hours.close)
        self.several_days = starts[0].date() != starts[-1].date()

    def __str__(self) -> str:
        first = self.starts[0]
        day_unsaid = not (self.several_days or self.daily or first.date() == _ANY_DATE)
        return f"{self._name(first)} to {self.end_of(-1)}" + f" on {first.date()}" * day_unsaid

    def end_of(self, step: int) -> str:
        return self._name((self.starts if self.daily else self.ends)[step])

    def _name(self, instant: datetime) -> str:
        clock = instant.strftime("%H:%M:%S" if instant.second else "%H:%M")
        if self.daily:
            return str(instant.date())
        return f"{instant.date()} {clock}" if self.several_days else clock

    def instant(self, moment: Moment, *, whole_day: timedelta) -> datetime:
        """A date alone stands for `whole_day` after its midnight."""
        if moment.clock is not None:
            self._need_clocks()
        if moment.day is None and self.several_days:
            first = self.starts[0].date()
            raise TimeError(f"The steps span several days: add the date, as in {first}T12:00")
        if moment.day and self.starts[0].date() == _ANY_DATE:
            raise TimeError("The steps have no dates: give the time of day alone")
        day = moment.day or self.starts[0].date()
        return _midnight(day) + (whole_day if moment.clock is None else moment.clock)

    def begun(self, instant: datetime) -> int:
        """How many steps start before the instant."""
        return bisect_left(self.starts, instant)

    def ended(self, instant: datetime) -> int:
        """How many steps are over at the instant."""
        return bisect_right(self.ends, instant)

    def step_at(self, instant: datetime, *, dated: bool) -> int:
        """The step that holds a trade's time."""
        offset = self._offsets[0]
        if offset is not None and instant.utcoffset() not in (None, *self._offsets):
            instant = instant.astimezone(timezone(offset))
        instant = instant.replace(tzinfo=None)
        if not dated or self.starts[0].date() == _ANY_DATE:
            clock = instant - _midnight(instant.date())
            instant = self.instant(Moment(None, clock), whole_day=DAY)
        step = bisect_right(self.starts, instant) - 1
        # A trade at the bell belongs to the step that ends then.
        if step < 0 or instant > self.ends[step] or (self.daily and instant == self.ends[step]):
            raise TimeError(f"No step holds the trade at {instant}: they run from {self}")
        return step

    def touching(self, span: Span) -> list[int]:
        """The steps that have any part in the span."""
        if (span.start, span.end) != (timedelta(0), DAY):
            self._need_clocks()

        def touches(start: datetime, end: datetime) -> bool:
            days = map(_midnight, [span.day] if span.day else [start.date(), end.date()])
            return any(start < day + span.end and day + span.start < end for day in days)

        return [step for step, start in enumerate(self.starts) if touches(start, self.ends[step])]

    def _need_clocks(self) -> None:
        if self.daily:
            raise TimeError("Each step is a whole day, so a time of day has no meaning: give dates")


def _ends(starts: list[datetime], length: timedelta, close: timedelta | None) -> list[datetime]:
    """A step does not last through the night or the lunch break after it."""
    following = [*starts[1:], datetime.max]
    return [
        min(start + length, after, _midnight(start.date()) + close if close else after)
        for start, after in zip(starts, following, strict=True)
    ]


def _read(text: str) -> datetime:
    """An ISO 8601 date, time or both."""
    lead = {1: f"{_ANY_DATE}T0", 2: f"{_ANY_DATE}T"}.get(text.find(":"), "")  # 9:30, 09:30
    try:
        return datetime.fromisoformat(lead + text)
    except ValueError:
        raise TimeError(f"The timestamp {text!r} is not a time in ISO 8601") from None


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time())
