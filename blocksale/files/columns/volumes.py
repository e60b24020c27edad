"""Chooses the column of volumes by its name."""

import re
from itertools import permutations

import numpy as np

from blocksale.files.cells.vocabulary import Role, fold
from blocksale.files.columns.column import (
    Column,
    Layout,
    options,
)
from blocksale.files.columns.prices import best_named, rivals
from blocksale.files.columns.turnover import as_turnover
from blocksale.files.errors import PriceFileError

_MOST_COMPARED = 10


def named_volume(layout: Layout, price: Column | None) -> Column | None:
    named = [
        column
        for column in layout.columns
        if column.role == Role.VOLUME and column is not price and not column.holds_times
    ]
    named = [c for c in named if c.numerals or (c.sample and not c.meaning.qualified)]
    if price is None:
        return _only(best_named(named))
    # "Volume" is money on some exchanges.
    for shares, money in permutations(named[:_MOST_COMPARED], 2):
        if _is_money(layout, price, shares, money):
            named = [column for column in named if column is not money]
    if "adjusted" in price.senses:
        named = [column for column in named if "adjusted" in column.senses] or named
    securities = rivals(layout, price)
    best = best_named(named)
    return _only(_of_same_security(price, best, securities) if len(securities) > 1 else best)


def _only(columns: list[Column]) -> Column | None:
    if len(columns) > 1:
        raise which_volume(columns, "Several columns hold volumes")
    return columns[0] if columns else None


def which_volume(columns: list[Column], cause: str) -> PriceFileError:
    return PriceFileError(
        f"{cause}: set volume_column to one of {options(columns)}, or to none", "volume_column"
    )


def _is_money(layout: Layout, price: Column, shares: Column, money: Column) -> bool:
    turnover = as_turnover(layout, price, shares, money)
    near_one = turnover and 0.8 < np.nanmedian(layout.sizes[price]) < 1.25
    return turnover is not None and 0.9 < turnover.ratio < 1.1 and not near_one


def _of_same_security(
    price: Column, volumes: list[Column], securities: list[Column]
) -> list[Column]:
    if price.meaning.qualified:
        ticker = _name_words(price) - set.intersection(*map(_name_words, securities))
        if ticker:
            return [column for column in volumes if ticker <= _name_words(column)]
    if len({column.caption for column in securities}) == len(securities):
        return [column for column in volumes if column.caption == price.caption]
    if len(volumes) == len(securities):
        return [volumes[securities.index(price)]]
    if volumes:
        raise which_volume(volumes, "It is not clear which security the volumes belong to")
    return []


def _name_words(column: Column) -> set[str]:
    return set(re.findall(r"[^\W_]+", fold(column.name)))
