"""From bytes to steps: load the table, choose the columns and rows, read them, sort them."""

import os
from pathlib import Path
from typing import Any, TypeVar

from blocksale.market.price_files.cells.moments import text_of
from blocksale.market.price_files.columns.layout import Column, Layout, find_layout
from blocksale.market.price_files.columns.prices import choose_price, choose_volume, rivals
from blocksale.market.price_files.columns.times import choose_times
from blocksale.market.price_files.errors import PriceFileError, PriceFileTooLarge, on_lines
from blocksale.market.price_files.formats.decoding import decode_text
from blocksale.market.price_files.formats.delimited import read_delimited
from blocksale.market.price_files.options import Reading
from blocksale.market.price_files.preview import Preview, PreviewColumn
from blocksale.market.price_files.result import Bars, PriceColumns, PriceFile
from blocksale.market.price_files.steps.numbers import NumberReader
from blocksale.market.price_files.steps.ordering import note_largest_jump, time_order
from blocksale.market.price_files.steps.rows import (
    check_widths,
    names_a_security,
    one_security,
    priced_rows,
)
from blocksale.market.price_files.steps.times import TimeReader
from blocksale.market.price_files.table import Table, too_many_rows
from blocksale.schema.fields import MAX_STEPS

MAX_BYTES = 50_000_000

Source = str | os.PathLike[str] | bytes
T = TypeVar("T")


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
    """The prices, volumes and times in a file, which is given by its path or as bytes.

    Columns and the sheet go by name or by index from 0. `volume_unit` is the shares, and
    `price_unit` the currency, in one unit of the column. A file with no safe reading raises a
    `ValueError` whose `parameter` names the argument that settles it, if one does.
    """
    options = dict(locals())
    del options["source"]
    return read_bars(source, Reading(**options)).price_file()


def read_price_file(content: bytes, max_rows: int = MAX_STEPS, **options: Any) -> PriceFile:
    return read_bars(content, Reading(**options), max_rows=max_rows).price_file()


def read_bars(
    source: Source, reading: Reading, *, max_rows: int = MAX_STEPS, history: bool = False
) -> Bars:
    """A `history` may be of volumes alone, and comes with its opens, highs and lows."""
    if not isinstance(source, bytes):
        with Path(source).expanduser().open("rb") as file:
            source = file.read(MAX_BYTES + 1)
    preview = Preview()
    try:
        return _read(source, reading, max_rows, preview)
    except PriceFileError as error:
        error.preview = preview
        raise


def _read(content: bytes, reading: Reading, max_rows: int, preview: Preview) -> Bars:
    notes: list[str] = []
    price_column = reading.price_column
    table = _load(content, reading.sheet, max_rows, notes)
    layout = find_layout(table, price_column)
    preview.columns = [
        PreviewColumn(key=str(c.index), name=c.name[:40], numeric=c.holds_numbers)
        for c in layout.columns
    ]
    preview.rows = [[text_of(r.at(c.index))[:40] for c in layout.columns] for r in layout.rows[:5]]
    security = price_column if names_a_security(layout, price_column) else None
    price = choose_price(layout, None if security else price_column, notes)
    volume = choose_volume(layout, price, reading.volume_column, notes)
    time, clock = choose_times(layout, price, len(rivals(layout, price)) > 1)
    times = [column for column in (time, clock) if column]
    _note_columns(layout, price, volume, times, notes)

    rows = priced_rows(layout, price, times, notes)
    rows = one_security(layout, rows, reading.security or security, notes)
    if not rows:
        raise PriceFileError(
            f"No row has a price in {price}: fill it in, or set price_column", "price_column"
        )
    if len(rows) > max_rows:
        raise too_many_rows(max_rows)
    check_widths(layout, rows, table.separator, notes)

    numbers = NumberReader(rows, layout.columns, table.separator, notes)
    prices = [each * (reading.price_unit or 1) for each in numbers.prices(price)]
    volumes = volume and numbers.volumes(volume)
    volumes = volumes and [each * (reading.volume_unit or 1) for each in volumes]
    moments = time and TimeReader(rows, reading.day_first, notes).read(time, clock)
    lines = [row.line for row in rows]
    order = time_order(moments, prices, lines, notes) if moments else list(range(len(rows)))

    def ordered(values: list[T]) -> list[T]:
        return [values[index] for index in order]

    note_largest_jump(ordered(prices), ordered(lines), notes)
    return Bars(
        prices=ordered(prices),
        volumes=ordered(volumes) if volumes else None,
        times=ordered(moments) if moments else None,
        columns=PriceColumns(
            price=price.label,
            volume=volume.label if volume and volumes else None,
            time=" + ".join(column.label for column in times) or None,
        ),
        notes=notes,
        preview=preview,
    )


def _load(content: bytes, sheet: str | None, max_rows: int, notes: list[str]) -> Table:
    if len(content) > MAX_BYTES:
        raise PriceFileTooLarge(
            f"The file is larger than {MAX_BYTES // 10**6} MB: keep only the columns needed"
        )
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        from blocksale.market.price_files.formats.workbook import read_workbook

        return read_workbook(content, sheet, max_rows, notes)
    if sheet is not None:
        notes.append("The file is not a workbook, so sheet is not used.")
    return read_delimited(decode_text(content), max_rows)


def _note_columns(
    layout: Layout, price: Column, volume: Column | None, times: list[Column], notes: list[str]
) -> None:
    notes.append(f"Prices are from {price}.")
    notes.append(f"Volumes are from {volume}." if volume else "No traded volumes are read.")
    notes.append(
        f"Times are from {' and '.join(map(str, times))}."
        if times
        else "No dates or times were found, so the rows keep the file's order."
    )
    if layout.above:
        lines = on_lines([row.line for row in layout.above])
        notes.append(f"Left out as a title or a further header: {lines}.")
