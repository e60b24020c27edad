"""Chooses all the columns, each in the light of the others."""

from typing import NamedTuple

from blocksale.files.cells.vocabulary import Role
from blocksale.files.columns.bars import Bar, find_bars
from blocksale.files.columns.column import Column, Layout
from blocksale.files.columns.prices import choose_price, requested, rivals
from blocksale.files.columns.times import (
    When,
    check_counts_rise,
    choose_times,
    holds_counted_times,
)
from blocksale.files.columns.turnover import Turnover, find_turnover
from blocksale.files.columns.unnamed_volumes import unnamed_volume
from blocksale.files.columns.volumes import named_volume
from blocksale.files.errors import PriceFileError
from blocksale.files.options import Reading


class Choice(NamedTuple):
    price: Column | None
    volume: Column | None
    when: When
    bar: Bar | None
    """The bar that the price closes, if it closes one."""
    turnover: Turnover | None


def choose_columns(layout: Layout, reading: Reading, notes: list[str]) -> Choice:
    when = choose_times(layout)
    numeric = numeric_columns(layout, when)
    no_volumes = (reading.volume_column or "").casefold() == "none"
    volume = None
    if reading.volume_column and not no_volumes:
        volume = requested(layout, numeric, reading.volume_column, "volume_column", notes)
    others = [column for column in numeric if column is not volume]
    others = [column for column in others if len(numeric) == 1 or not column.numbers_rows]
    bars = find_bars(layout, others)

    if reading.price_column == "none" and not layout.named("none"):
        price = None
    elif reading.price_column:
        price = requested(layout, numeric, reading.price_column, "price_column", notes)
    else:
        price = choose_price(layout, others, bars, when.direction, notes)
    if price and price is volume:
        raise PriceFileError(
            f"The prices are in {price}: set volume_column to another column", "volume_column"
        )
    closed = [bar for bar in bars if bar.close is price]
    bar = min(closed, key=lambda b: (not b.is_customary, "open" not in b.open.senses), default=None)

    side_by_side = price is not None and len(rivals(layout, price)) > 1

    if not volume and not no_volumes:
        volume = named_volume(layout, price)
        is_named = any(column.role == Role.VOLUME for column in layout.columns)
        if price and not is_named and not side_by_side:
            volume = unnamed_volume(layout, others, price, bar, notes)
    if price:
        when = choose_times(layout, price, side_by_side)
    if not when.date:
        check_counts_rise(layout)
    turnover = find_turnover(layout, others, price, volume) if price and volume else None
    return Choice(price, volume, when, bar, turnover)


def numeric_columns(layout: Layout, when: When) -> list[Column]:
    return [
        column
        for column in layout.columns
        if column.holds_numbers
        and column.role != Role.TIME
        and column not in when.columns
        and not holds_counted_times(column)
    ]
