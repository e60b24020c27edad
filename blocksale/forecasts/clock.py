"""Times of day, which forecasts count in minutes, and dates, which they count as ordinals."""

import datetime

import numpy as np

from blocksale.model.arrays import Flags

DAY = 24 * 60


def minute_of(clock: str) -> int:
    hours, minutes = clock.split(":")[:2]
    return 60 * int(hours) + int(minutes)


def clock_of(minute: int) -> str:
    minute = minute if minute == DAY else minute % DAY
    return f"{minute // 60:02}:{minute % 60:02}"


def date_of(ordinal: int) -> datetime.date:
    return datetime.date.fromordinal(ordinal)


def minutes_of(moment: datetime.datetime) -> int:
    """On its own wall clock, counted from the midnight of ordinal 0."""
    return moment.toordinal() * DAY + 60 * moment.hour + moment.minute


def stretches(flags: Flags) -> list[tuple[int, int]]:
    """The start and the end of each run of true flags."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
