"""Chooses the columns of the time. Valid, ordered dates are the time, whatever their name."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, time
from itertools import pairwise
from typing import Any, NamedTuple

from blocksale.files.cells.dates import ORDERS, read_date
from blocksale.files.cells.moments import NO_DATE, any_moment, text_of
from blocksale.files.cells.numerals import numeral
from blocksale.files.cells.vocabulary import Role, words
from blocksale.files.columns.column import Column, Layout
from blocksale.files.errors import PriceFileError
from blocksale.files.table import Cell

_CLOCK_DIGITS = re.compile(r"([01]?\d|2[0-3])[0-5]\d([0-5]\d(\d{3})?)?|\d\d?")


class When(NamedTuple):
    date: list[Column]
    """One column, which may hold the time of day too or alone; or the date's three parts."""
    clock: list[Column]
    """The time of day, if it stands apart: one column, or the hour and the minute."""

    @property
    def columns(self) -> list[Column]:
        return self.date + self.clock

    @property
    def direction(self) -> int:
        """1 if most sampled rows run oldest first, -1 if newest first, and 0 if none tell."""
        rows = zip(*(column.cells for column in self.columns), strict=True)
        keys = [tuple(map(_rough_time, row)) for row in rows]
        trend = _trend([key for key in keys if None not in key])
        return (trend > 0) - (trend < 0)

    def in_named_zone(self, times: list[datetime] | None) -> list[datetime] | None:
        """Times under a header such as "Gmt time" are in UTC."""
        is_utc = any(
            {"gmt", "utc"} & set(words(c.name)) and not re.search(r"[-+] ?\d", c.name)
            for c in self.columns
        )
        if not is_utc or not times or times[0].tzinfo:
            return times
        return [moment.replace(tzinfo=UTC) for moment in times]


def choose_times(layout: Layout, price: Column | None = None, side_by_side: bool = False) -> When:
    others = [column for column in layout.columns if column is not price and column.sample]
    if price:  # In side-by-side blocks a price belongs to the nearest times on its left.
        others.sort(key=lambda c: (c.index > price.index, abs(c.index - price.index)))
    if len(layout.columns) == 1:
        others = [column for column in others if not column.holds_numbers]
    clocks = [c for c in others if c.holds_times and c.moments[0].date() == NO_DATE]
    dated = [column for column in others if column not in clocks and _doubt(column) is not None]
    if not side_by_side:
        dated.sort(key=lambda column: (_doubt(column), _preference(column)))
    date = _named_parts(others, "year", "month", "day") if not dated or _doubt(dated[0]) else []
    date = date or dated[:1] or _unnamed_parts(others)
    if not date:
        # A named column that cannot be read is still chosen, so that its fault is reported.
        named = [column for column in others if column.role == Role.TIME]
        unread = [c for c in named if c.holds_text and re.search(r"\d", c.texts[0])]
        return When((clocks + unread)[:1], [])
    if _has_times_of_day(date[0]):
        return When(date, [])
    rest = [column for column in others if column not in date]
    if clock := _clock(date, rest, clocks, anywhere=not (layout.header or side_by_side)):
        return When(date, clock)
    if not side_by_side and len(set(date[0].texts)) < len(date[0].texts) and len(date) == 1:
        # Beside a date that repeats, such as the day of the export, a finer column is the time.
        date = [max(dated, key=lambda column: len(set(column.texts)))]
    is_an_id = len(set(date[0].texts)) == 1 < len(date[0].texts) and _doubt(date[0]) == 2
    return When([] if is_an_id and len(date) == 1 else date, [])


def holds_counted_times(column: Column) -> bool:
    """Whether a column of bare numbers holds times: 20240131, Unix times or spreadsheet days."""
    return column.holds_numbers and _doubt(column) is not None


def check_counts_rise(layout: Layout) -> None:
    """Step numbers or seconds give no times, but they do show a file that runs newest first."""
    for column in layout.columns:
        counts = [found.with_point or found.with_comma or 0 for found in column.numerals]
        if column.role == Role.TIME and not column.meaning.qualified and _trend(counts) < 0:
            raise PriceFileError(
                f"The numbers in {column} run backwards, and are not dates or times: "
                "write them like 2024-01-31 09:30, or put the oldest row first"
            )


def _doubt(column: Column) -> int | None:
    """How little shows that the column holds dates, from 0 to 5; None if it holds none."""
    if column.holds_times:
        if column.role != Role.OTHER:
            return int(column.role != Role.TIME)
        is_series = 2 * len(set(column.texts)) > len(column.texts) > 1
        return 5 if is_series and "expiry" not in column.senses else None
    if not column.holds_numbers or column.role not in (Role.TIME, Role.UNKNOWN):
        return None
    moments = [moment.replace(tzinfo=None) for moment in column.moments]
    if 2 * len(moments) < len(column.sample):
        return None
    digits = len(re.split(r"\D", column.texts[0])[0])
    if column.role == Role.TIME:
        # Under "Time", 34200 or 100000 is more likely seconds or a time of day than a date.
        return 0 if digits >= 8 or "date" in column.senses or _are_day_numbers(column) else None
    if len(moments) < len(column.numerals) or column.senses & {"code", "amount", "value"}:
        return None
    ordered = abs(_trend(moments)) >= 0.9
    if digits < 8:
        return 4 if (ordered and _are_day_numbers(column)) or _are_trading_days(column) else None
    if not column.moments[0].tzinfo:  # so not a Unix time, but a date such as 20240131
        is_recent = all(1900 < moment.year < 2100 for moment in moments)
        return 2 if is_recent and (len(moments) > 2 or ordered or not column.index) else None
    # Prices, turnovers and ids can be as long as Unix times, so these must show more.
    seconds = [moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() for moment in column.moments]
    if len(seconds) > 1 and not any(second % 10_000 for second in seconds):
        return None  # round as only fixed-point prices are
    whole_minutes = len(seconds) > 2 and not any(second % 60 for second in seconds)
    if all(1990 <= moment.year < 2045 for moment in moments) and (whole_minutes or ordered):
        return 3 if whole_minutes else 4 if digits > 10 else 5
    is_first = not column.index and (ordered or len(seconds) == 1) and moments[0].year >= 1990
    return 5 if is_first or (whole_minutes and ordered) else None


def _preference(column: Column) -> tuple[bool, bool, int]:
    if column.role != Role.TIME:
        return False, False, 0
    return column.meaning.qualified, not _has_times_of_day(column), column.index


def _trend(values: Sequence[Any]) -> float:
    """From 1 if every change is a rise, to -1 if every one is a fall."""
    rises = [later > earlier for earlier, later in pairwise(values) if later != earlier]
    return 2 * sum(rises) / len(rises) - 1 if rises else 0


def _rough_time(cell: Cell) -> float | None:
    found = numeral(cell)
    if found and not (len(text_of(cell)) == 8 and any_moment(cell)):
        return found.with_point or found.with_comma or 0
    moment = any_moment(cell)
    return (moment.replace(tzinfo=None) - datetime.min).total_seconds() if moment else None


def _are_day_numbers(column: Column) -> bool:
    """45727.6652777778 is a whole second of its day, which a count of seconds seldom is."""
    has_fraction = any(re.search(r"[.,]\d{5}", text) for text in column.texts)
    return has_fraction and not any(moment.microsecond for moment in column.moments)


def _are_trading_days(column: Column) -> bool:
    """45727, 250311 or 1140311 may be anything, but not if the numbers step through weekdays."""
    readings = [[read_date(text, first) for text in column.texts] for first in ORDERS]
    readings.append([moment.date() for moment in column.moments])
    for reading in readings:
        days = sorted({day for day in reading if day})
        daily = sum((later - earlier).days == 1 for earlier, later in pairwise(days))
        if None not in reading and 2 * daily >= len(days) > 3:
            return all(day.weekday() < 5 for day in days) and abs(_trend(reading)) >= 0.9
    return False


def _named_parts(columns: list[Column], *parts: str) -> list[Column]:
    named = [c for c in columns if c.senses <= {*parts, "1000000", "other", "time"}]
    found = [next((c for c in named if part in c.senses), None) for part in parts]
    are_parts = all(
        c and all(len(text) <= 9 and ":" not in text for text in c.texts) for c in found
    )
    return [column for column in found if column] if are_parts else []


def _unnamed_parts(columns: list[Column]) -> list[Column]:
    """Three neighbours that make a date, with a year of four digits at one end."""
    small = {
        column.index: column
        for column in columns
        if column.role in (Role.TIME, Role.UNKNOWN) and re.fullmatch(r"\d{1,4}", column.texts[0])
    }
    for start in sorted(index for index in small if {index + 1, index + 2} <= small.keys()):
        parts = [small[start + offset] for offset in range(3)]
        texts = ["/".join(row) for row in zip(*(part.texts for part in parts), strict=False)]
        if len(texts) > 1 and all(re.search(r"\b(19|20)\d\d", t) and any_moment(t) for t in texts):
            return parts
    return []


def _clock(
    date: list[Column], rest: list[Column], clocks: list[Column], anywhere: bool
) -> list[Column]:
    def distance(column: Column) -> float:
        return abs(column.index - date[-1].index - 0.5)

    if parts := _named_parts(rest, "hour", "minute"):
        return parts
    named = [column for column in rest if column.role == Role.TIME]
    found = [c for c in clocks if anywhere or c in named or abs(c.index - date[-1].index) == 1]
    found += [column for column in named if column not in clocks and _counts_clocks(column)]
    found = found or [column for column in rest if _orders_each_day(date, column)]
    return sorted(found, key=distance)[:1]


def _counts_clocks(column: Column) -> bool:
    """Times of day without colons, such as 93000, 09.30 or a spreadsheet's 0.395833."""
    clock = re.fullmatch(r"\d{1,9}|\d\d?(\.\d\d){1,2}|0[.,]\d+", column.texts[0])
    return clock is not None and "date" not in column.senses


def _orders_each_day(date: list[Column], column: Column) -> bool:
    """Whether the dates repeat, and the column's times of day run one way within each."""
    if column.role != Role.UNKNOWN or "code" in column.senses:
        return False
    counted = all(map(_CLOCK_DIGITS.fullmatch, column.texts)) and (
        max(map(len, column.texts)) > 2 or "hour" in column.senses
    )
    if not counted and not (column.holds_times and column.moments[0].date() == NO_DATE):
        return False
    days = zip(*(part.cells for part in date), strict=True)
    rows = [
        (day, at)
        for day, at in zip(days, map(_rough_time, column.cells), strict=True)
        if at is not None
    ]
    steps = [b - a for (day, a), (same, b) in pairwise(rows) if day == same and a != b]
    return len(steps) > 1 and len({step > 0 for step in steps}) == 1


def _has_times_of_day(column: Column) -> bool:
    return any(moment.time() != time() for moment in column.moments)
