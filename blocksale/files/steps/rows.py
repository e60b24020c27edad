"""Picks the rows that are priced steps."""

import re
from itertools import pairwise, takewhile

from blocksale.files.cells.moments import any_moment
from blocksale.files.cells.numerals import is_missing, numeral
from blocksale.files.cells.vocabulary import Role, is_summary
from blocksale.files.columns.column import Column, Layout
from blocksale.files.errors import PriceFileError, on_lines, quote
from blocksale.files.table import Row

_LONGEST_FOOTER = 1_000


def priced_rows(layout: Layout, price: Column, times: list[Column], notes: list[str]) -> list[Row]:
    """Leaves out summaries, footers and rows with no price. Faulty rows stay, to be reported."""
    end = len(layout.rows) - _footer_length(layout.rows, price, times)
    remarks = [row.line for row in layout.rows[end:]]
    unpriced = _blank_lines(layout.rows[:end]) if layout.width == 1 else []
    kept = []
    for row in layout.rows[:end]:
        if _is_remark(row, layout, times):
            remarks.append(row.line)
        elif is_missing(row.at(price.index)):
            unpriced.append(row.line)
        else:
            kept.append(row)
    if remarks:
        notes.append(
            f"Left out as a footer, total or repeated header: {on_lines(sorted(remarks))}."
        )
    if unpriced:
        notes.append(f"Left out for having no price: {on_lines(sorted(unpriced))}.")
    return kept


def check_widths(layout: Layout, rows: list[Row], separator: str | None, notes: list[str]) -> None:
    """A separator too many or too few moves every later cell into the wrong column."""
    if separator is None:
        return
    model = layout.header or rows[0]
    width = len(model.cells)
    uneven = [row for row in rows if len(row.cells) != width]
    for row in uneven:
        if row.filled()[-1] >= width or separator == " ":
            raise PriceFileError(
                f"Line {row.line} has {len(row.cells)} cells but line {model.line} has {width}: "
                f"put quotation marks round any cell that holds {quote(separator)}, "
                "or separate the columns with tabs"
            )
    if short := [row.line for row in uneven if len(row.cells) <= model.filled()[-1]]:
        notes.append(f"Cells are lacking on {on_lines(short)}; they are taken to be the last ones.")


def _blank_lines(rows: list[Row]) -> list[int]:
    return [line for above, below in pairwise(rows) for line in range(above.line + 1, below.line)]


def _footer_length(rows: list[Row], price: Column, times: list[Column]) -> int:
    upwards = reversed(rows[-_LONGEST_FOOTER:])
    footer = list(takewhile(lambda row: _is_footer(row, price, times), upwards))
    # One price with no label may be a total, but several are steps that lack their times.
    bare = [
        i for i, row in enumerate(footer) if numeral(row.at(price.index)) and numeral(row.first())
    ]
    return bare[0] if len(bare) > 1 else len(footer)


def _is_footer(row: Row, price: Column, times: list[Column]) -> bool:
    cell = row.at(price.index)
    if not times:
        return not numeral(cell) and _has_words(str(cell)) and not is_missing(cell)
    cells = [row.at(column.index) for column in times]
    if any(any_moment(each) for each in cells):
        return False
    # Beside a price, digits that make no time are a mistyped time rather than a label.
    return not numeral(cell) or not any(re.search(r"\d", str(each)) for each in cells)


def _has_words(text: str) -> bool:
    return re.search(r"[^\W\d]{3}|^\D+$", text) is not None


def _is_remark(row: Row, layout: Layout, times: list[Column]) -> bool:
    """A repeated header, a comment or a subtotal among the steps."""
    when = row.at(times[0].index) if times else ""
    if str(when)[:1].isdigit():
        return False
    if times and layout.header and row.cells == layout.header.cells:
        return True
    label = str(row.first())
    if not times and any(
        c.index == row.filled()[0] and c.role == Role.SECURITY for c in layout.columns
    ):
        return label.lower() == "total"  # LOW and MAX are tickers
    is_comment = label.startswith("#") and not is_missing(label) and _has_words(label)
    return (is_comment or is_summary(label)) and not any_moment(when)
