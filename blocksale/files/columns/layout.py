"""Finds the header under any titles, and names the columns."""

import re

from blocksale.files.cells.moments import is_value, text_of
from blocksale.files.cells.numerals import numeral
from blocksale.files.cells.vocabulary import Meaning, Role, meaning
from blocksale.files.columns.column import Column, Layout
from blocksale.files.columns.short_header import mend_short_header
from blocksale.files.errors import PriceFileError, quote
from blocksale.files.table import Row, Table

_HEADER_WITHIN = 100
# A number with one stray letter or sign: 1O1.25, 101.25* or ~101.25.
_MISTYPED = re.compile(r"[~*<>]?\d[\d.,]*[^\W\d]?[\d.,]+[*?!]?")
# Letters are names only in these sets, since alone they are tickers too.
_LETTERS = (
    {"o": "open", "h": "high", "l": "low", "c": "close"},
    {"t": "time", "p": "price"},
)
_MORE_LETTERS = {"t": "time", "v": "volume", "s": "size", "q": "quantity", "n": "trades"}


def find_layout(table: Table, price_column: str | None, of_shares: bool = False) -> Layout:
    """`of_shares` says that a lone 0 on the first line may be a value, as no price can."""
    rows = table.rows
    if not rows:
        raise PriceFileError("The file is empty: give one price on each line")
    head = rows[:_HEADER_WITHIN]
    data = [index for index, row in enumerate(head) if _is_data(row)]
    if len(data) > 1 and data[0] == 0 and _numbers_its_columns(head[0]):
        data = data if of_shares and len(head[0].cells) == 1 else data[1:]
    if not data:
        raise PriceFileError(
            f"There are no prices on line {rows[0].line}, which begins "
            f"{quote(rows[0].first())}, or under it: give one step on each line, "
            "with commas, semicolons or tabs between the columns"
        )
    at = _header_index(head, data, price_column)
    start = next(index for index in data if at is None or index > at)
    if at is not None:
        # Rows between the header and the first number may be steps that have no price.
        start = next(i for i in range(at + 1, start + 1) if i == start or _is_step(head[i]))
    header = None if at is None else head[at]
    body = rows[start:]
    above = [row for row in head[:start] if row is not header]
    captions = [] if at is None else head[max(at - 1, 0) : at] + head[at + 1 : start]
    widest = max(len(row.cells) for row in body)

    def under(header: Row | None) -> Layout:
        width = len((header or body[0]).cells)
        columns = [_column(index, header, captions) for index in range(max(width, widest))]
        _spell_out_letters(columns)
        return Layout(above, header, [], [], width).sampled(body, columns)

    layout = under(header)
    return mend_short_header(layout, table.separator, under) if table.separator else layout


def _is_data(row: Row) -> bool:
    """A row with a number, even a mistyped one, unless it is a header such as "Date, 7203"."""
    named = [cell for cell in row.cells if isinstance(cell, str) and _is_plain_name(cell)]
    if named and meaning(named[0]).role == Role.TIME and not _is_step(row):
        return False
    return any(numeral(cell) for cell in row.cells) or (
        not named
        and len(row.filled()) == 1
        and _MISTYPED.fullmatch(str(row.first())) is not None
        and not _is_step(row)
    )


def _is_step(row: Row) -> bool:
    return any(not numeral(cell) and is_value(cell) for cell in row.cells)


def _is_plain_name(cell: str) -> bool:
    found = meaning(cell)
    return found.role != Role.UNKNOWN and not found.qualified


def _numbers_its_columns(row: Row) -> bool:
    """pandas heads columns that have no names 0, 1, 2."""
    names = [text_of(row.cells[index]) for index in row.filled()]
    return names == [str(index) for index in range(len(names))] and (
        len(names) == 1 or row.cells[0] == ""
    )


def _header_index(head: list[Row], data: list[int], price_column: str | None) -> int | None:
    typical = head[data[len(data) // 2]].filled()

    def is_title(row: Row) -> bool:
        return len(typical) > 1 and len(row.filled()) == 1 and row.filled()[0] <= typical[0]

    def score(index: int) -> tuple[bool, int, int]:
        names = [str(head[index].at(column)) for column in head[index].filled()]
        known = [found for name in names if (found := meaning(name)).role != Role.UNKNOWN]
        wanted = price_column is not None and price_column.casefold() in map(str.casefold, names)
        priced = wanted or any(found.role == Role.PRICE for found in known)
        return priced, len(known), sum(not found.qualified for found in known)

    texts = [
        i for i in range(data[-1]) if not (i in data or is_title(head[i]) or _is_step(head[i]))
    ]
    # Numbers above a header are settings, such as "Quantity, 5000", so they are few or labelled.
    unlabelled = [i for i in data if is_value(head[i].first())]
    texts = [i for i in texts if sum(above < i for above in unlabelled) < 2]
    if len(typical) == 1:
        texts = [i for i in texts if i < data[0] or score(i)[0]]
    if not texts:
        return None
    best = max(texts, key=lambda index: (score(index), index))
    if score(best)[0]:
        # Joined exports repeat their header.
        return next(i for i in texts if head[i].cells == head[best].cells)
    covering = [i for i in texts if len(head[i].filled()) >= len(typical) - 1]
    before = [i for i in covering if i < (unlabelled or data)[0]]
    return max(before, key=lambda i: (score(i), len(head[i].filled()), i), default=None)


def _column(index: int, header: Row | None, captions: list[Row]) -> Column:
    name = text_of(header.at(index)) if header else ""
    caption = ""
    for row in captions:
        own = text_of(row.at(index))
        below = header is not None and row.line > header.line
        # yfinance heads its times "Price" and names them two rows further down.
        if (below or not name) and own and meaning(own) == Meaning(Role.TIME):
            name = own
        elif not caption:
            caption = next((text_of(c) for c in reversed(row.cells[: index + 1]) if c != ""), "")
    return Column(index, name, caption, name, [])


def _spell_out_letters(columns: list[Column]) -> None:
    letters = {column: column.name.rpartition(" ")[2].lower() for column in columns}
    for needed in _LETTERS:
        if needed.keys() <= set(letters.values()):
            for column, letter in letters.items():
                if word := (_MORE_LETTERS | needed).get(letter):
                    column.title = column.name[:-1] + word
            return
