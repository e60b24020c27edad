"""Which steps a clock time speaks of. A timestamp is its step's start, on the clock as written."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta, timezone, tzinfo
from itertools import pairwise
from statistics import median_high
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from blocksale.model.arrays import Flags, Floats, Ints
from blocksale.schema.source import Source
from blocksale.schema.spellings import DAY, Moment, Span
from blocksale.schema.timestamps import ANY_DATE, TimeError, midnight, naive, rising_times, time_of

Times = NDArray[np.datetime64]

MIDNIGHT = timedelta(0)
_AFTERNOON = timedelta(hours=13)
_LONG_WEEKEND = 4.5 * DAY  # bars that lie further apart are weekly or monthly
_BACKWARDS = "It ends before it starts: write the earlier time first, on the 24-hour clock"


class Timeline:
    """Each step's start and end. Steps without times go by their numbers, and count as days."""

    def __init__(self, steps: int, timestamps: list[str] | None, source: Source | None) -> None:
        source, self._why_untimed = source or Source(), ""
        try:
            self._written = rising_times(timestamps)
        except TimeError as error:
            source, self._why_untimed = Source(), str(error)
            self._written = [midnight(ANY_DATE) + step * DAY for step in range(steps)]
        first = self._written[0]
        self.timed = not self._why_untimed
        self.dated = first.date() != ANY_DATE
        self.several_days = first.date() != self._written[-1].date()
        self._zone = ZoneInfo(source.timezone) if source.timezone and self.dated else None
        self.daily, self._starts, self._ends = _steps(self._written, source)
        self._midnights = _midnights(self._starts)
        reach_next_day = _midnights(self._ends) > self._midnights
        self._overnight = not self.daily and reach_next_day[:-1].any()

    def __len__(self) -> int:
        return len(self._starts)

    def __str__(self) -> str:
        day_unsaid = self.dated and not (self.several_days or self.daily)
        on = f" on {self._written[0].date()}" * day_unsaid
        return f"{self.start_of(0)} to {self.end_of(len(self) - 1)}{on}"

    def name(self, step: int) -> str:
        """For a message: `the step at 12:00`, or `step 3` if it has no time."""
        lead = "" if not self.timed else "the step on " if self.daily else "the step at "
        return lead + self.start_of(step)

    def start_of(self, step: int) -> str:
        return self._text(self._starts[step].item()) if self.timed else f"step {step:,}"

    def end_of(self, step: int) -> str:
        """A day, or a step without a time, is named as a whole."""
        return self.start_of(step) if self.daily else self._text(self._ends[step].item())

    def _text(self, instant: datetime) -> str:
        clock = instant.strftime("%H:%M:%S" if instant.second else "%H:%M")
        if self.daily:
            return str(instant.date())
        return f"{instant.date()} {clock}" if self.several_days else clock

    def bounds(self, step: int) -> tuple[datetime, datetime]:
        """The step's start and end, with UTC offsets where the zone is known."""
        start, end = self._starts[step].item(), self._ends[step].item()
        zone = self._written[step].tzinfo or self._zone
        return start.replace(tzinfo=zone), end.replace(tzinfo=zone)

    def days(self) -> list[int]:
        """How many steps are over by the end of each day. A session through midnight is one day."""
        pauses, dawn = self._starts[1:] - self._ends[:-1], self._midnights[0]
        if self._overnight and pauses.any():
            dawn = self._starts[1 + pauses.argmax()]
        last = np.diff((self._starts - dawn) // np.timedelta64(DAY))
        return [*(np.flatnonzero(last) + 1).tolist(), len(self)]

    def instant(self, moment: Moment, *, whole_day: timedelta) -> datetime:
        """On the steps' clock. A date or a step's number stands for `whole_day` after its start."""
        self._check(moment)
        if moment.step is not None:
            return midnight(ANY_DATE) + moment.step * DAY + whole_day
        first = naive(self._written[0])
        day = min(max(moment.day or first.date(), date.min + 3 * DAY), date.max - 3 * DAY)
        instant = midnight(day) + (whole_day if moment.clock is None else moment.clock)
        if moment.offset is not None:
            return self._local(instant.replace(tzinfo=timezone(moment.offset)))
        if moment.day or not self.several_days:
            return instant
        if self._overnight and self._ends[-1] <= first + DAY:  # one session, through midnight
            return instant if instant >= first else instant + DAY
        raise TimeError(f"The steps span several days: add the date, as in {first.date()}T12:00")

    def _check(self, moment: Moment) -> None:
        if moment.step is None and not self.timed:
            raise TimeError(
                f"{self._why_untimed}. Without times, name a step by its number, from 0"
            )
        if moment.step is not None and self.timed:
            raise TimeError(f"The steps have times: write one such as {self.start_of(0)}")
        if moment.clock is not None and self.daily:
            raise TimeError("Each step is a whole day, so a time of day has no meaning: give dates")
        if moment.day and not self.dated:
            raise TimeError("The steps have no dates: give the time of day alone")
        if moment.offset is not None and not self.zoned:
            raise TimeError("The steps have no zone: give the time without its UTC offset")

    def _local(self, instant: datetime) -> datetime:
        """Unless both the instant and the steps have a zone, the clock is taken as written."""
        zone: tzinfo | None = self._zone
        if instant.tzinfo and self._written[0].tzinfo:
            zone = self._written[max(bisect_right(self._written, instant) - 1, 0)].tzinfo
        return naive(instant.astimezone(zone) if instant.tzinfo and zone else instant)

    def begun(self, instant: datetime) -> int:
        """How many steps start before the instant."""
        return int(self._starts.searchsorted(np.datetime64(instant), "left"))

    def ended(self, instant: datetime) -> int:
        """How many steps are over at the instant."""
        return int(self._ends.searchsorted(np.datetime64(instant), "right"))

    @property
    def zoned(self) -> bool:
        return bool(self._written[0].tzinfo or self._zone)

    def on_clock(self, instant: datetime, *, dated: bool = True) -> datetime:
        """A trade's time on the steps' clock."""
        if self.dated and dated:
            return self._local(instant)
        clock = naive(instant) - midnight(instant.date())
        return self.instant(Moment(clock=clock), whole_day=DAY)

    def nearest(self, times: Times) -> tuple[Ints, Floats]:
        """For times on the steps' clock: each one's nearest step, and its seconds from that."""
        begun = np.maximum(self._starts.searchsorted(times, "right") - 1, 0)
        steps = np.array([begun, np.minimum(begun + 1, len(self) - 1)])
        off = abs(times - times.clip(self._starts[steps], self._ends[steps]))
        is_next = off[1] < off[0]
        return begun + is_next, off.min(axis=0) / np.timedelta64(1, "s")

    def step_at(self, instant: datetime, *, dated: bool = True) -> int:
        """The step that holds a trade's time."""
        self._check(Moment())
        instant = self.on_clock(instant, dated=dated)
        step = int(self._starts.searchsorted(np.datetime64(instant), "right")) - 1
        # A trade at the bell belongs to the step that ends then.
        if step < 0 or instant > self._ends[step] or (self.daily and instant == self._ends[step]):
            raise TimeError(f"No step holds the trade at {instant}: they run from {self}")
        return step

    def touching(self, span: Span) -> Flags:
        """The steps that have any part in the span."""
        each = [(self._starts < end) & (start < self._ends) for start, end in self._times(span)]
        return np.asarray(np.any(each, axis=0))

    def within(self, span: Span) -> Flags:
        """The steps that lie wholly in the span."""
        each = [(start <= self._starts) & (self._ends <= end) for start, end in self._times(span)]
        return np.asarray(np.any(each, axis=0))

    def _times(self, span: Span) -> Iterator[tuple[Any, Any]]:
        """The span's start and end; if it recurs, those on each step's day and the days beside."""
        start, end = span
        if any(each.day or each.step is not None for each in span if each):
            since = self.instant(start, whole_day=MIDNIGHT) if start else datetime.min
            until = self.instant(end, whole_day=DAY) if end else datetime.max
            if until <= since:
                raise TimeError(_BACKWARDS)
            yield np.datetime64(since), np.datetime64(until)
            return
        self._check(Moment(clock=MIDNIGHT))
        opens = (start.clock if start else None) or MIDNIGHT
        shuts = (end.clock or MIDNIGHT) if end else DAY
        # 22:00-02:00 runs through midnight, but 12:00-1:00 more likely ends at 13:00.
        if shuts < opens and opens >= _AFTERNOON and self._overnight:
            shuts += DAY
        if shuts <= opens:
            raise TimeError(_BACKWARDS)
        for shift in (-DAY, MIDNIGHT, DAY):
            days = self._midnights + np.timedelta64(shift)
            yield days + np.timedelta64(opens), days + np.timedelta64(shuts)


def _steps(written: list[datetime], source: Source) -> tuple[bool, Times, Times]:
    """Whether each step is a whole day, and the steps' starts and ends."""
    gaps = [after - before for before, after in pairwise(written)]
    gaps = gaps or [midnight(written[0].date()) + DAY - naive(written[0])]
    # Not a whole day, since daily bars may be stamped at an early close.
    daily = not source.step_minutes and min(gaps) > 0.75 * DAY
    origin = naive(written[0])
    starts = np.datetime64(origin, "us") + _durations(naive(each) - origin for each in written)
    usual = timedelta(minutes=source.step_minutes) if source.step_minutes else median_high(gaps)
    if daily:
        starts, usual = _midnights(starts), usual if usual > _LONG_WEEKEND else DAY
    # A step does not last through the night or the lunch break after it.
    room = np.diff(starts) if daily else _durations(gaps)[: len(starts) - 1]
    length = np.timedelta64(usual)
    ends = starts + np.append(np.minimum(room, length), length)
    if source.closes and not daily:
        closes = sorted(naive(time_of(text)) for text in source.closes)
        following = np.array([*closes, datetime.max], "M8[us]")
        ends = np.minimum(ends, following[following.searchsorted(starts, "right")])
    return daily, starts, ends


def _durations(spans: Iterable[timedelta]) -> NDArray[np.timedelta64]:
    """By way of integers, which NumPy takes many times faster."""
    return np.fromiter((each // timedelta.resolution for each in spans), np.int64).astype("m8[us]")


def _midnights(times: Times) -> Times:
    return times.astype("M8[D]").astype(times.dtype)
