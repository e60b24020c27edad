"""From bytes to steps: load the table, choose the columns and rows, read them, sort them."""

from typing import TypeVar

from blocksale.market.price_files.columns import choose_price, choose_volume, rivals
from blocksale.market.price_files.decoding import decode_text
from blocksale.market.price_files.delimited import read_delimited
from blocksale.market.price_files.errors import PriceFileError, PriceFileTooLarge, on_lines
from blocksale.market.price_files.layout import Column, Layout, find_layout
from blocksale.market.price_files.moments import iso_text
from blocksale.market.price_files.numbers import NumberReader
from blocksale.market.price_files.ordering import note_largest_jump, time_order
from blocksale.market.price_files.result import PriceColumns, PriceFile
from blocksale.market.price_files.steps import (
    check_widths,
    names_a_security,
    one_security,
    priced_rows,
)
from blocksale.market.price_files.table import Table, too_many_rows
from blocksale.market.price_files.time_columns import choose_times
from blocksale.market.price_files.times import TimeReader
from blocksale.market.price_files.workbook import read_workbook
from blocksale.schema.fields import MAX_STEPS

MAX_BYTES = 50_000_000

T = TypeVar("T")


def read_price_file(
    content: bytes,
    *,
    price_column: str | None = None,
    volume_column: str | None = None,
    sheet: str | None = None,
    day_first: bool | None = None,
    max_rows: int = MAX_STEPS,
) -> PriceFile:
    """Columns and the sheet are given by name or by index from 0. Raises `PriceFileError`."""
    notes: list[str] = []
    price_column, volume_column, sheet = map(_given, (price_column, volume_column, sheet))
    table = _load(content, sheet, max_rows, notes)
    layout = find_layout(table, price_column)
    security = price_column if names_a_security(layout, price_column) else None
    price = choose_price(layout, None if security else price_column, notes)
    volume = choose_volume(layout, price, volume_column, notes)
    time, clock = choose_times(layout, price, len(rivals(layout, price)) > 1)
    times = [column for column in (time, clock) if column]
    _note_columns(layout, price, volume, times, notes)

    rows = one_security(layout, priced_rows(layout, price, times, notes), security, notes)
    if not rows:
        raise PriceFileError(
            f"No row has a price in {price}: fill it in, or set price_column", "price_column"
        )
    if len(rows) > max_rows:
        raise too_many_rows(max_rows)
    check_widths(layout, rows, table.separator, notes)

    numbers = NumberReader(rows, layout.columns, table.separator, notes)
    prices = numbers.prices(price)
    volumes = volume and numbers.volumes(volume)
    moments = time and TimeReader(rows, day_first, notes).read(time, clock)
    lines = [row.line for row in rows]
    order = time_order(moments, prices, lines, notes) if moments else list(range(len(rows)))

    def ordered(values: list[T]) -> list[T]:
        return [values[index] for index in order]

    note_largest_jump(ordered(prices), ordered(lines), notes)
    return PriceFile(
        prices=ordered(prices),
        volumes=ordered(volumes) if volumes else None,
        timestamps=[iso_text(moment) for moment in ordered(moments)] if moments else None,
        columns=PriceColumns(
            price=price.label,
            volume=volume.label if volume and volumes else None,
            time=" + ".join(column.label for column in times) or None,
        ),
        notes=notes,
    )


def _given(option: str | None) -> str | None:
    return (option or "").strip() or None


def _load(content: bytes, sheet: str | None, max_rows: int, notes: list[str]) -> Table:
    if len(content) > MAX_BYTES:
        raise PriceFileTooLarge(
            f"The file is larger than {MAX_BYTES // 10**6} MB: keep only the columns needed"
        )
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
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
