"""Narrows a file of several securities, stacked or side by side, to one of them."""

import re
from collections import Counter

from blocksale.files.cells.moments import any_moment, text_of
from blocksale.files.cells.numerals import numeral
from blocksale.files.cells.vocabulary import Role, fold
from blocksale.files.columns.column import Column, Layout
from blocksale.files.columns.times import choose_times, holds_counted_times
from blocksale.files.errors import PriceFileError, is_named, listing, quote
from blocksale.files.table import Row


def securities(layout: Layout) -> list[str]:
    """The tickers down a column, or else the captions over the prices."""
    if tickers := _stacked(layout):
        return tickers
    captions = dict.fromkeys(c.caption for c in layout.columns if c.role == Role.PRICE)
    captions.pop("", None)
    for column in layout.columns:
        if column.holds_times and column.role == Role.PRICE:  # yfinance's "Ticker"
            captions.pop(column.caption, None)
    return list(captions) if len(captions) > 1 else []


def which_security(tickers: list[str], cause: str) -> PriceFileError:
    shown = listing([quote(ticker) for ticker in tickers])
    return PriceFileError(f"{cause}: set security to one of {shown}", "security")


def check_one_security(layout: Layout) -> None:
    if len(tickers := _stacked(layout)) > 1:
        raise which_security(tickers, "The file lists several securities")


def is_security(layout: Layout, wanted: str) -> bool:
    """Whether a `price_column` is a ticker rather than a column."""
    if any(column.name == wanted for column in layout.columns):
        return False
    if _rows_of(layout, wanted, [c for c in layout.columns if c.role == Role.SECURITY]):
        return True
    listed = [*securities(layout), *(column.caption for column in layout.columns)]
    return not layout.named(wanted) and any(is_named(name, wanted) for name in listed)


def only(layout: Layout, security: str) -> Layout | None:
    """The security's rows or columns, if it has any."""
    labels = [c for c in layout.columns if c.role == Role.SECURITY] + _unnamed_labels(layout)
    if rows := _rows_of(layout, security, labels):
        return layout.sampled(rows, layout.columns)
    headed = [c for c in layout.columns if any(is_named(n, security) for n in (c.caption, c.name))]
    own = headed or [c for c in layout.columns if _terms(security) <= _terms(c.caption, c.name)]
    if not any(column.holds_numbers for column in own):
        return None
    own += choose_times(layout, next(c for c in own if c.holds_numbers), side_by_side=True).columns
    return layout.sampled(layout.rows, [column for column in layout.columns if column in own])


def _terms(*names: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", fold(" ".join(names)))) or set(names)


def _rows_of(layout: Layout, security: str, columns: list[Column]) -> list[Row]:
    for column in columns:
        groups = layout.rows_by_cell(column)
        alike = [cell for cell in groups if is_named(text_of(cell), security)]
        if not alike and security.isdigit():  # A spreadsheet makes 5930 of 005930.
            alike = [c for c in groups if text_of(c).lstrip("0") == security.lstrip("0") != ""]
        if alike:
            return sorted(row for cell in alike for row in groups[cell])
    return []


def _stacked(layout: Layout) -> list[str]:
    named = [column for column in layout.columns if column.role == Role.SECURITY]
    if not named:
        unnamed = [c for c in _unnamed_labels(layout)[:5] if _parts_the_times(layout, c)]
        return _tickers(layout, unnamed[0]) if unnamed else []
    # The first column decides, since a name may change. A ticker is easier than its number.
    first, *others = (_tickers(layout, column) for column in named[:3])
    in_letters = [each for each in (first, *others) if not "".join(each).isdigit()]
    return next((each for each in in_letters if len(each) == len(first)), first)


def _tickers(layout: Layout, column: Column) -> list[str]:
    """The labels of rows that are steps, unlike a total, a footer or a repeated header."""
    times = [c.index for c in layout.columns if c.holds_times or holds_counted_times(c)][:1]
    numbers = [
        c.index
        for c in layout.columns
        if c.holds_numbers and c.role != Role.SECURITY and c.index not in times
    ]
    found: dict[str | float, None] = {}
    for row in layout.rows:
        if (cell := row.at(column.index)) in found or cell == "" or len(found) > 1_000:
            continue
        is_step = any_moment(row.at(times[0])) if times else str(cell).lower() != "total"
        if is_step and any(numeral(row.at(index)) for index in numbers):
            found[cell] = None
    return list(dict.fromkeys(map(text_of, found)))


def _unnamed_labels(layout: Layout) -> list[Column]:
    return [
        column
        for column in layout.columns
        if column.role == Role.UNKNOWN and (column.holds_text or column.senses == {"code"})
    ]


def _parts_the_times(layout: Layout, column: Column) -> bool:
    """Whether most times come again, but never under the same label."""
    if len(set(column.texts)) < 2 or not (times := choose_times(layout).columns):
        return False
    keys = list(zip(*([row.at(c.index) for row in layout.rows] for c in times), strict=True))
    labels = [row.at(column.index) for row in layout.rows]
    rows_each = Counter(labels)
    return (
        len(set(keys)) <= 0.6 * len(keys)
        and 2 * len(rows_each) <= len(keys)
        and len(set(zip(keys, labels, strict=True))) == len(keys)
    )
