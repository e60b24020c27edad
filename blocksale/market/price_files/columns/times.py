"""Chooses the column of times, or the pair that holds the date and the time of day."""

import re
from datetime import datetime, time
from itertools import pairwise

from blocksale.market.price_files.cells.moments import NO_DATE, any_moment, text_of
from blocksale.market.price_files.cells.vocabulary import DATES, Role, words
from blocksale.market.price_files.columns.layout import Column, Layout
from blocksale.market.price_files.errors import PriceFileError


def choose_times(
    layout: Layout, price: Column, several_securities: bool
) -> tuple[Column | None, Column | None]:
    """The column of times, and a column of times of day if the first holds only dates."""
    others = [column for column in layout.columns if column is not price and column.sample]
    # In side-by-side blocks a price belongs to the nearest times on its left.
    others.sort(key=lambda column: (column.index > price.index, abs(column.index - price.index)))
    named = [column for column in others if column.meaning.role == Role.TIME]
    clocks = [column for column in others if _holds_clocks(column)]
    dated = [c for c in others if c not in clocks and (c.holds_times or counts_time(layout, c))]
    dated = [column for column in dated if column.meaning.role != Role.OTHER]
    if not several_securities and (headed := [column for column in dated if column in named]):
        dated = [c for c in headed if c is headed[0] or c.name != headed[0].name]
        dated.sort(key=lambda c: (c.meaning.qualified, not _has_times_of_day(c), c.index))
    if not dated:
        # A named column that cannot be read is still chosen, so that its fault is reported.
        unread = [c for c in named if c.holds_text and re.search(r"\d", str(c.sample[0]))]
        if not clocks and not unread:
            _check_counts_rise([column for column in named if not column.meaning.qualified])
        return next(iter(clocks + unread), None), None
    column = dated[0]
    if _has_times_of_day(column):
        return column, None
    clocks += [c for c in named if c is not column and c not in clocks and _counts_clocks(c)]
    if layout.header or several_securities:
        clocks = [c for c in clocks if c in named or abs(c.index - column.index) == 1]
    return column, min(clocks, key=lambda c: abs(c.index - column.index - 0.5), default=None)


def counts_time(layout: Layout, column: Column) -> bool:
    """Whether a column of bare numbers holds times: 20240131, Unix times or spreadsheet days."""
    moments = [moment for cell in column.sample if (moment := any_moment(cell))]
    if not column.holds_numbers or 2 * len(moments) < len(column.sample):
        return False
    long = re.match(r"\d{8}", text_of(column.sample[0])) is not None
    if column.meaning.role == Role.TIME:
        # Under "Time", 34200 or 100000 is more likely seconds or a time of day than a date.
        return long or _names_dates(column) or _are_day_numbers(column, moments)
    if column.index or column.meaning.role != Role.UNKNOWN or not long:
        return False
    days = [moment.replace(tzinfo=None) for moment in moments]
    has_company = any(other.holds_numbers for other in layout.columns[1:])
    return has_company and sorted(days) in (days, days[::-1])


def _names_dates(column: Column) -> bool:
    return not DATES.isdisjoint(words(column.name))


def _are_day_numbers(column: Column, moments: list[datetime]) -> bool:
    """45727.6652777778 is a whole second of its day, which a count of seconds seldom is."""
    has_fraction = any(re.search(r"[.,]\d{5}", text_of(cell)) for cell in column.sample)
    return has_fraction and not any(moment.microsecond for moment in moments)


def _check_counts_rise(named: list[Column]) -> None:
    """Step numbers or seconds give no times, but they do show a file that runs newest first."""
    for column in named:
        counts = [found.with_point or found.with_comma or 0 for found in column.numerals]
        if sum((a > b) - (a < b) for a, b in pairwise(counts)) > 0:
            raise PriceFileError(
                f"The numbers in {column} run backwards, and are not dates or times: "
                "write them like 2024-01-31 09:30, or put the oldest row first"
            )


def _holds_clocks(column: Column) -> bool:
    moments = filter(None, map(any_moment, column.sample))
    return column.holds_times and next(moments).date() == NO_DATE


def _counts_clocks(column: Column) -> bool:
    """Times of day without colons, such as 93000, 09.30 or a spreadsheet's 0.395833."""
    clock = re.fullmatch(r"\d{1,9}|\d\d?(\.\d\d){1,2}|0[.,]\d+", text_of(column.sample[0]))
    return clock is not None and not _names_dates(column)


def _has_times_of_day(column: Column) -> bool:
    return any(moment.time() != time() for moment in filter(None, map(any_moment, column.sample)))
