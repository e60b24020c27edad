"""An XLSX workbook to the rows of its sheet of prices."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from blocksale.market.price_files.cells.vocabulary import Role
from blocksale.market.price_files.columns.layout import find_layout
from blocksale.market.price_files.errors import PriceFileError, listing, quote
from blocksale.market.price_files.formats.archive import measured_workbook
from blocksale.market.price_files.table import Cell, Row, Table, filled_rows


def read_workbook(content: bytes, sheet: str | None, max_rows: int, notes: list[str]) -> Table:
    with _refusing_damage():
        book = CalamineWorkbook.from_filelike(measured_workbook(content))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        if sheet is None:
            names = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        else:
            names = [_named([each.name for each in sheets], sheet)]
        tables = {name: _table(book, name, max_rows) for name in names}
    names = [name for name, table in tables.items() if table.rows]
    if len(names) > 1:
        names = [name for name in names if _may_hold_prices(tables[name])] or names
    if len(names) > 1:
        raise PriceFileError(
            f"Several sheets may hold the prices: set sheet to one of {_listed(names)}", "sheet"
        )
    if not names:
        raise PriceFileError(
            "The sheet is empty or hidden: set sheet to one with prices, out of "
            + _listed([each.name for each in sheets]),
            "sheet",
        )
    if len(sheets) > 1:
        notes.append(f"The sheet {quote(names[0])} is read.")
    return tables[names[0]]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (PriceFileError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the library's Rust is no Exception.
        raise PriceFileError(
            "The workbook is damaged or incomplete: open it and save it again, as CSV or XLSX"
        ) from error


def _named(names: list[str], wanted: str) -> str:
    by_index = {str(index): name for index, name in enumerate(names)}
    by_name = {name.strip().casefold(): name for name in names}
    if name := (by_index | by_name).get(wanted.casefold()):
        return name
    raise PriceFileError(
        f"There is no sheet {quote(wanted)}: set sheet to one of {_listed(names)}, "
        "or to an index from 0",
        "sheet",
    )


def _listed(names: list[str]) -> str:
    return listing([quote(name) for name in names], most=12)


def _table(book: CalamineWorkbook, name: str, max_rows: int) -> Table:
    values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    rows = (
        Row(line, [_cell(value) for value in row])
        for line, row in enumerate(values, 1)
        if row.count("") < len(row)
    )
    return Table(filled_rows(rows, max_rows))


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    if isinstance(value, timedelta) and timedelta() <= value < timedelta(days=1):
        value = (datetime.min + value).time()
    return value.isoformat() if isinstance(value, date | time) else str(value).strip()


def _may_hold_prices(table: Table) -> bool:
    """False for a cover sheet or a list of settings."""
    try:
        layout = find_layout(table, None)
    except PriceFileError:
        return False
    numeric = [column for column in layout.columns if column.holds_numbers]
    labelled = any(column.holds_text for column in layout.columns)
    return any(column.meaning.role == Role.PRICE for column in numeric) or (
        len(layout.rows) > 1
        and bool(numeric)
        and (not labelled or any(column.holds_times for column in layout.columns))
    )
