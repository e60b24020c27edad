"""Reads the chosen columns in every row, in their true units and oldest first."""

from datetime import datetime
from typing import NamedTuple, TypeVar

from blocksale.files.columns.bars import runs_backwards
from blocksale.files.columns.choice import Choice
from blocksale.files.columns.column import Layout
from blocksale.files.errors import PriceFileError
from blocksale.files.options import Reading
from blocksale.files.steps.numbers import NumberReader
from blocksale.files.steps.ordering import note_largest_jump, time_order
from blocksale.files.steps.rows import check_widths, priced_rows
from blocksale.files.steps.times import TimeReader
from blocksale.files.steps.units import price_unit, volume_unit
from blocksale.files.table import Room

T = TypeVar("T")


class Series(NamedTuple):
    prices: list[float] | None
    volumes: list[float] | None
    times: list[datetime] | None
    opens: list[float] | None


def read_series(
    layout: Layout,
    choice: Choice,
    reading: Reading,
    separator: str | None,
    room: Room,
    notes: list[str],
    with_opens: bool,
) -> Series:
    price, volume, when, bar, turnover = choice
    _note_columns(choice, notes)
    needed = price or volume
    assert needed is not None
    rows = priced_rows(layout, needed, when.columns, notes)
    if not rows:
        raise PriceFileError(
            f"No row has a price in {needed}: fill it in, or set price_column", "price_column"
        )
    if len(rows) > room.steps:
        raise room.exceeded()
    check_widths(layout, rows, separator, notes)

    numbers = NumberReader(rows, layout.marks, separator, notes)
    worth = price_unit(layout, price, turnover, reading.price_unit, notes) if price else 1
    prices = numbers.prices(price, worth, volume) if price else None
    opens = numbers.opens(bar.open, worth) if bar and with_opens else None
    unit = volume and volume_unit(layout, volume, turnover, worth, reading.volume_unit, notes)
    volumes = numbers.volumes(volume, unit) if volume and unit else None
    times = TimeReader(rows, reading.day_first, notes).read(when) if when.date else None

    lines = [row.line for row in rows]
    order = list(range(len(rows)))
    if times:
        may_be_bars = bool(bar or not volume or "volume" in volume.senses)  # trades have a "size"
        order = time_order(times, prices, volumes, lines, may_be_bars, notes)
    elif bar and "open" in bar.open.senses and runs_backwards(layout, bar):
        notes.append("Each open follows the close under it, so the rows are reversed.")
        order.reverse()
    else:
        notes.append("No dates or times were found, so the rows keep the file's order.")

    def ordered(values: list[T] | None) -> list[T] | None:
        return [values[index] for index in order] if values else None

    note_largest_jump(ordered(prices) or [], ordered(lines) or [], notes)
    return Series(ordered(prices), ordered(volumes), ordered(times), ordered(opens))


def _note_columns(choice: Choice, notes: list[str]) -> None:
    price, volume, when, *_ = choice
    if price:
        notes.append(f"Prices are from {price}.")
    notes.append(f"Volumes are from {volume}." if volume else "No traded volumes are read.")
    if when.date:
        notes.append(f"Times are from {' and '.join(map(str, when.columns))}.")
