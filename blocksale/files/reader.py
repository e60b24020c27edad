"""From a file to steps: load the table, choose the security and the columns, read the rows."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from blocksale.files.cells.moments import text_of
from blocksale.files.cells.vocabulary import Role, meaning
from blocksale.files.columns.choice import choose_columns, numeric_columns
from blocksale.files.columns.column import Layout
from blocksale.files.columns.layout import find_layout
from blocksale.files.columns.securities import (
    check_one_security,
    is_security,
    only,
    securities,
    which_security,
)
from blocksale.files.columns.times import choose_times
from blocksale.files.errors import PriceFileError, on_lines, quote
from blocksale.files.formats.loading import Loaded, Source, load
from blocksale.files.formats.sheets import SheetChooser, is_for
from blocksale.files.options import Reading
from blocksale.files.preview import Preview, PreviewColumn
from blocksale.files.result import Bars, PriceColumns, PriceFile
from blocksale.files.steps.series import read_series
from blocksale.files.table import MAX_ROWS, Room, Table
from blocksale.schema.fields import MAX_STEPS


class _Page(NamedTuple):
    """A table with its header found, before a security is chosen."""

    table: Table
    layout: Layout
    notes: list[str]
    preview: Preview


def read_prices(
    source: Source,
    *,
    price_column: str | int | None = None,
    volume_column: str | int | None = None,
    security: str | int | None = None,
    sheet: str | int | None = None,
    day_first: bool | None = None,
    volume_unit: float | None = None,
    price_unit: float | None = None,
) -> PriceFile:
    """The prices, volumes and times in a path, bytes, an open file, or a pandas or Polars frame.

    Columns and the sheet go by name or by index from 0. `volume_unit` is the shares, and
    `price_unit` the currency, in one unit of the column. A file with no safe reading raises a
    `PriceFileError`, whose `parameter` names the argument that settles it, if one does.
    """
    options = {name: value for name, value in locals().items() if name != "source"}
    return read_bars(source, Reading(**options)).price_file()


def read_bars(
    source: Source | Bars, reading: Reading, *, max_rows: int = MAX_STEPS, history: bool = False
) -> Bars:
    """A `history` may be of volumes alone, and its times take the zone that their header names."""
    if isinstance(source, Bars):
        return source
    room = Room(max_rows, for_part=_may_choose_a_part(reading))
    page = _page(load(source, room), reading, room, history)
    with _showing(page.preview):
        return _bars(page, reading, room, history)


def read_history(source: Source, reading: Reading) -> Bars:
    return read_bars(source, reading, max_rows=MAX_ROWS, history=True)


def read_histories(
    source: Source, reading: Reading, names: Iterable[str]
) -> dict[str, Bars | PriceFileError]:
    """Each security's history, or why it has none, from one pass over a file of many.

    The error for a security that the file does not name has the parameter `security`.
    """
    room = Room(MAX_ROWS, for_part=True)
    loaded = load(source, room)
    common: _Page | None = None  # the table of all that have no sheet of their own
    found: dict[str, Bars | PriceFileError] = {}
    for name in names:
        own = reading.model_copy(update={"security": name})
        try:
            if common and not any(is_for(sheet, name) for sheet in common.preview.sheets):
                page = common
            else:
                page = _page(loaded, own, room, history=True)
            if not is_for(page.table.sheet or "", name):
                common = page
                if not only(page.layout, name):
                    raise _absent(name)
            found[name] = _bars(page, own, room, history=True)
        except PriceFileError as error:
            is_absent = error.parameter == "sheet" and not reading.sheet
            found[name] = _absent(name) if is_absent else error
    return found


def _absent(security: str) -> PriceFileError:
    return PriceFileError(f"No row, column or sheet is named {quote(security)}", "security")


@contextmanager
def _showing(preview: Preview) -> Iterator[None]:
    try:
        yield
    except PriceFileError as error:
        error.preview = preview
        raise


def _page(loaded: Loaded, reading: Reading, room: Room, history: bool) -> _Page:
    notes: list[str] = []
    preview = Preview()
    with _showing(preview):
        table = loaded(SheetChooser(reading, room, preview, notes))
        if reading.sheet and not preview.sheets:
            notes.append("The file is not a workbook, so sheet is not used.")
        layout = find_layout(
            table, reading.price_column, of_shares=history and bool(reading.volume_column)
        )
        _show(layout, preview)
    if layout.above:
        lines = on_lines([row.line for row in layout.above])
        notes.append(f"Left out as a title or a further header: {lines}.")
    return _Page(table, layout, notes, preview)


def _bars(page: _Page, reading: Reading, room: Room, history: bool) -> Bars:
    table, layout, preview = page.table, page.layout, page.preview
    notes = list(page.notes)
    if not reading.security and reading.price_column and is_security(layout, reading.price_column):
        reading = reading.model_copy(
            update={"security": reading.price_column, "price_column": None}
        )
    if reading.security:
        layout = _narrowed(layout, reading.security, table, preview.securities, notes)
    elif len(preview.securities) > 1:
        check_one_security(layout)

    choice = choose_columns(layout, reading, notes)
    if not choice.price and not choice.volume:
        raise PriceFileError("No column holds prices: give one price on each line")
    if not choice.price and not history:
        raise PriceFileError(
            "The file has volumes but no prices: add a column of prices, or plan from it "
            "with a price of your own (blocksale plan --price, or POST /v1/forecasts)"
        )
    series = read_series(layout, choice, reading, table.separator, room, notes, history)
    prices, volumes, times, opens = series
    if history:
        times = choice.when.in_named_zone(times)
    columns = PriceColumns(
        price=choice.price.label if choice.price else "",
        volume=choice.volume.label if choice.volume and volumes else None,
        time=" + ".join(column.label for column in choice.when.columns) or None,
        security=reading.security,
        sheet=table.sheet,
    )
    return Bars(prices, volumes, times, columns, notes, preview, opens)


def _may_choose_a_part(reading: Reading) -> bool:
    column = reading.price_column
    may_be_ticker = (
        column and meaning(column).role != Role.PRICE and not (column.isdigit() and len(column) < 3)
    )
    return bool(reading.security or reading.sheet or may_be_ticker)


def _narrowed(
    layout: Layout, security: str, table: Table, listed: list[str], notes: list[str]
) -> Layout:
    if part := only(layout, security):
        kind = "rows" if len(part.columns) == len(layout.columns) else "columns"
        notes.append(f"Only the {kind} of {quote(security)} are read.")
        return part
    if listed:
        raise which_security(listed, f"The file has no security {quote(security)}")
    if not is_for(table.sheet or "", security):
        notes.append(f"The file does not name {quote(security)}, so security is not used.")
    return layout


def _show(layout: Layout, preview: Preview) -> None:
    numeric = numeric_columns(layout, choose_times(layout))
    for column in layout.columns:
        is_unique = 0 < len(column.name) <= 40 and layout.named(column.name) == [column]
        caption = column.caption if column.name and not is_unique else ""
        preview.columns.append(
            PreviewColumn(
                key=column.name if is_unique else str(column.index),
                name=f"{caption} {column.name}".strip()[:40],
                numeric=column in numeric,
            )
        )
    preview.rows = [[text_of(r.at(c.index))[:40] for c in layout.columns] for r in layout.rows[:5]]
    preview.securities = [name[:200] for name in securities(layout)[:1_000]]
