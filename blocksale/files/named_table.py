"""Any file or frame as a table whose columns are found by their headers: orders, or fills."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from blocksale.files.cells.moments import text_of, texts_of
from blocksale.files.cells.numerals import numeral
from blocksale.files.cells.vocabulary import fold, is_summary
from blocksale.files.columns.column import Column, Layout
from blocksale.files.errors import PriceFileError, listing, on_lines
from blocksale.files.formats.loading import Source, load
from blocksale.files.formats.sheets import SheetChooser
from blocksale.files.options import Reading
from blocksale.files.preview import Preview
from blocksale.files.steps.numbers import NumberReader
from blocksale.files.steps.rows import check_widths
from blocksale.files.table import Room, Row, Table
from blocksale.schema.fields import MAX_STEPS

_HEADER_WITHIN = 100

Spellings = Mapping[str, str]
"""For each field, the headers that mean it, best first: patterns with spaces between them.

They are matched against a header's letters and digits alone, in lower case and without accents.
"""


@dataclass(frozen=True)
class NamedTable:
    layout: Layout
    columns: dict[str, Column]
    """Those of the fields that the file has."""
    separator: str | None
    notes: list[str]

    @property
    def rows(self) -> list[Row]:
        return self.layout.rows

    def keeping(self, rows: list[Row]) -> Self:
        """These of its rows, in the same order."""
        if len(rows) == len(self.rows):
            return self
        return replace(self, layout=replace(self.layout, rows=rows))

    def texts(self, field: str) -> list[str]:
        """One for each row; empty where the cell is, or the file has no such column."""
        if (column := self.columns.get(field)) is None:
            return [""] * len(self.rows)
        return texts_of(column.cells_in(self.rows))

    def codes(self, field: str) -> list[str]:
        """As `texts`, but without the fraction that pandas writes in 2.0."""
        texts = self.texts(field)
        return [text.removesuffix(".0") for text in texts] if field in self.columns else texts

    def numbers(self, field: str, *, are_prices: bool = False) -> list[float | None]:
        """One for each row; None where there is none. Any other cell is refused by its line."""
        if (column := self.columns.get(field)) is None:
            return [None] * len(self.rows)
        reader = NumberReader(self.rows, self.layout.marks, self.separator, self.notes)
        return reader.signed(column, are_prices)

    def lacks(self, what: str, advice: str, parameter: str | None = None) -> PriceFileError:
        headers = listing([str(column) for column in self.layout.columns], most=12)
        return PriceFileError(f"No header names {what}, out of {headers}: {advice}", parameter)


def read_table(
    source: Source, spellings: Spellings, *, sheet: str | None = None, max_rows: int = MAX_STEPS
) -> NamedTable:
    """The header is the row that names the most fields. Titles and totals are left out."""
    notes: list[str] = []
    room = Room(max_rows, for_part=False)

    def fit(table: Table) -> int:
        return len(_places(_header(table, spellings), spellings))

    table = load(source, room)(SheetChooser(Reading(sheet=sheet), room, Preview(), notes, fit))
    if not table.rows:
        raise PriceFileError("The file is empty")
    header = _header(table, spellings)
    at = table.rows.index(header)
    above, below = table.rows[:at], table.rows[at + 1 :]
    places = _places(header, spellings)
    columns = [Column(i, name, "", name, []) for i, name in enumerate(map(text_of, header.cells))]
    remarks = {row.line for row in below if _is_remark(row, header, places)}
    if lines := [row.line for row in above] + sorted(remarks):
        notes.append(f"Left out as a title, total or repeated header: {on_lines(lines)}.")
    rows = [row for row in below if row.line not in remarks]
    if len(rows) > max_rows:
        raise room.exceeded()
    layout = Layout(above, header, [], [], len(columns)).sampled(rows, columns)
    if places:
        check_widths(layout, rows, table.separator, notes)
    named = {field: layout.columns[index] for field, index in places.items()}
    return NamedTable(layout, named, table.separator, notes)


def squeezed(header: str) -> str:
    return re.sub(r"[\W_]", "", fold(header[:80]))


def _header(table: Table, spellings: Spellings) -> Row:
    worded = [row for row in table.rows[1:_HEADER_WITHIN] if not any(map(numeral, row.cells))]
    return max([table.rows[0], *worded], key=lambda row: len(_places(row, spellings)))


def _places(row: Row, spellings: Spellings) -> dict[str, int]:
    """The column of each field that the row names. No column serves two fields."""
    free = {i: squeezed(text_of(row.cells[i])) for i in row.filled()}
    places = {}
    for field, patterns in spellings.items():
        found = (i for each in patterns.split() for i in free if re.fullmatch(each, free[i]))
        if (index := next(found, None)) is not None:
            places[field] = index
            del free[index]
    return places


def _is_remark(row: Row, header: Row, places: dict[str, int]) -> bool:
    """A total leaves a named column empty, which tells it from a ticker such as LOW or MAX."""
    is_full = len(row.cells) == len(header.cells) and "" not in row.cells
    if is_full or "" not in map(row.at, places.values()):
        return row.cells == header.cells
    label = text_of(row.first())
    is_alone = len(row.filled()) == 1 and " " in label
    is_ticker = label.isupper() and len(label) < 5
    return is_alone or label.startswith("#") or (not is_ticker and _is_total(label))


def _is_total(label: str) -> bool:
    return not label[0].isdigit() and is_summary(label.removeprefix("Grand ").partition(" ")[0])
