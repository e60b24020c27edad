"""Chooses among a workbook's sheets, an archive's files or a JSON document's lists."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import NamedTuple

from blocksale.files.cells.vocabulary import Role
from blocksale.files.columns.layout import find_layout
from blocksale.files.errors import PriceFileError, is_named, listing, quote
from blocksale.files.options import Reading
from blocksale.files.preview import Preview
from blocksale.files.table import Cell, Room, Row, Table


class Sheet(NamedTuple):
    name: str
    visible: bool
    cells: Sequence[Sequence[Cell]]

    def table(self, room: Room, separator: str | None = None) -> Table:
        rows = room.filled(Row(line, cells) for line, cells in enumerate(self.cells, 1))
        return Table(rows, separator, self.name or None)


@dataclass(frozen=True)
class SheetChooser:
    reading: Reading
    room: Room
    preview: Preview
    notes: list[str]
    fit: Callable[[Table], int] | None = None
    """How well a table suits the caller, if it is not prices that are wanted."""

    def table(self, sheets: list[Sheet], separator: str | None = None) -> Table:
        """The sheet that was asked for, or the visible one that fits best."""
        by_name = {sheet.name: sheet for sheet in sheets}

        def likely() -> list[str]:
            tables = {s.name: s.table(self.room) for s in sheets if s.visible}
            names = [name for name, table in tables.items() if table.rows]
            fit = self.fit or _may_hold_prices
            fits = {name: len(names) > 1 and fit(tables[name]) for name in names}
            return [name for name in names if fits[name] == max(fits.values())]

        table = by_name[self.name(list(by_name), likely)].table(self.room, separator)
        if not table.rows:
            raise _empty(list(by_name))
        return table

    def name(self, names: list[str], likely: Callable[[], list[str]]) -> str:
        self.preview.sheets = names
        if self.reading.sheet is not None:
            found = [_named(names, self.reading.sheet)]
        else:
            security = self.reading.security or ""
            found = [name for name in names if is_for(name, security)] or likely()
        if not found:
            raise _empty(names)
        if len(found) > 1:
            raise PriceFileError(
                f"Several sheets may be the one to read: set sheet to one of {_listed(found)}",
                "sheet",
            )
        if len(names) > 1:
            self.notes.append(f"The sheet {quote(found[0])} is read.")
        return found[0]


def is_for(name: str, security: str) -> bool:
    """Whether a sheet or file, such as data/ACME.csv, is named for the security."""
    stem = PureWindowsPath(name.removesuffix(".gz")).stem  # which takes either kind of slash
    return bool(security) and (is_named(name, security) or is_named(stem, security))


def _named(names: list[str], wanted: str) -> str:
    by_name = [name for name in names if is_named(name, wanted)]
    by_index = [name for index, name in enumerate(names) if str(index) == wanted]
    if found := by_name or by_index or [name for name in names if is_for(name, wanted)]:
        return found[0]
    raise PriceFileError(
        f"There is no sheet {quote(wanted)}: set sheet to one of {_listed(names)}, "
        "or to an index from 0",
        "sheet",
    )


def _empty(names: list[str]) -> PriceFileError:
    return PriceFileError(
        f"The sheet is empty or hidden: set sheet to one with prices, out of {_listed(names)}",
        "sheet",
    )


def _listed(names: list[str]) -> str:
    return listing([quote(name) for name in names], most=12)


def _may_hold_prices(table: Table) -> bool:
    """False for a cover sheet or a list of settings."""
    try:
        layout = find_layout(table, None)
    except PriceFileError:
        return False
    numeric = [column for column in layout.columns if column.holds_numbers]
    labelled = any(column.holds_text for column in layout.columns)
    return any(column.role == Role.PRICE for column in numeric) or (
        len(layout.rows) > 1
        and bool(numeric)
        and (not labelled or any(column.holds_times for column in layout.columns))
    )
