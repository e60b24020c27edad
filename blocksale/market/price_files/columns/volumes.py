"""Chooses the column of volumes: by name, by its turnover, or as the one that is left."""

import re
from itertools import permutations

import numpy as np

from blocksale.market.price_files.cells.vocabulary import Role, fold
from blocksale.market.price_files.columns.bars import Bar
from blocksale.market.price_files.columns.column import Column, Layout, Sizes, known, options
from blocksale.market.price_files.columns.prices import best_named, rivals
from blocksale.market.price_files.columns.turnover import FEW_ROWS, as_turnover, find_turnover
from blocksale.market.price_files.errors import PriceFileError

_MOST_COMPARED = 10
# Run together with other letters, as in TOTTRDQTY or ACVOL_UNS.
_ABBREVIATION = re.compile(r"(?<!i)(?<!tick)vol(?![a-t])|qty|vlm")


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


def unnamed_volume(
    layout: Layout,
    numeric: list[Column],
    price: Column,
    bar: Bar | None,
    notes: list[str],
) -> Column | None:
    """`bar` is the one that the price closes. Beside no bar, a doubt is only noted."""
    sizes = layout.sizes
    counts = [
        column
        for column in numeric
        if column.role == Role.UNKNOWN and column is not price and column not in (bar or ())
    ][: _MOST_COMPARED * 3]
    counts = [
        c for c in counts if _may_be_volumes(sizes[c], sizes[price]) and "code" not in c.senses
    ]
    if len(rivals(layout, price)) > 1 and price.role != Role.PRICE:
        return None
    for found, reason in (
        (_by_abbreviation(layout, counts), "as its name suggests"),
        (_by_turnover(layout, numeric, price, counts), "as another column is the price times it"),
        (_amount_of_a_trade(layout, price, counts), "as the size of each trade"),
        (_beside(layout, bar, counts) if bar else [], "as the one such column beside the bars"),
    ):
        if len(found) == 1:
            notes.append(f"The volume is taken to be {found[0]}, {reason}.")
            return found[0]
    whole = [column for column in counts if _are_shares(sizes[column])]
    if bar and (whole or (counts and price.role != Role.PRICE)):
        raise _which(counts, "No header names the volumes")
    if whole:
        notes.append(f"If the file has volumes, set volume_column to one of {options(whole)}.")
    return None


def _only(columns: list[Column]) -> Column | None:
    if len(columns) > 1:
        raise _which(columns, "Several columns hold volumes")
    return columns[0] if columns else None


def _which(columns: list[Column], cause: str) -> PriceFileError:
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
        raise _which(volumes, "It is not clear which security the volumes belong to")
    return []


def _name_words(column: Column) -> set[str]:
    return set(re.findall(r"[^\W_]+", fold(column.name)))


def _may_be_volumes(sizes: Sizes, prices: Sizes) -> bool:
    """Volumes are positive and vary. Another price, even an adjusted one, keeps step."""
    ratios = known(sizes / abs(prices))
    return len(ratios) > 1 and ratios.min() > 0 and min(_jump(ratios), _jump(known(sizes))) > 0.02


def _jump(sizes: Sizes) -> float:
    """The usual change from one row to the next, as a share."""
    return float(np.quantile(abs(np.diff(np.log(sizes))), 0.7))


def _are_whole(sizes: Sizes) -> bool:
    return not (known(sizes) % 1).any()


def _are_shares(sizes: Sizes) -> bool:
    """Whole, and larger than a weekday or a flag."""
    return _are_whole(sizes) and bool(known(sizes).max() > 100)


def _by_abbreviation(layout: Layout, counts: list[Column]) -> list[Column]:
    return [c for c in counts if _ABBREVIATION.search(fold(c.name)) and _are_whole(layout.sizes[c])]


def _by_turnover(
    layout: Layout, numeric: list[Column], price: Column, counts: list[Column]
) -> list[Column]:
    if len(price.sample) < FEW_ROWS:
        return []
    turnovers = {
        c: t for c in counts if (t := find_turnover(layout, numeric, price, c)) and t.is_exact
    }
    # At a price near 10 or 100, each of the two passes for the other's turnover.
    found = [
        column
        for column, own in turnovers.items()
        if own.column not in turnovers or 2 * own.spread < turnovers[own.column].spread
    ]
    # Of a whole and its parts, such as the volume that buyers took, the whole is the largest.
    return [c for c in found if not any((layout.sizes[o] > layout.sizes[c]).any() for o in found)]


def _amount_of_a_trade(layout: Layout, price: Column, counts: list[Column]) -> list[Column]:
    """In bars an "amount" is money, as it is wherever it buys whole shares."""
    if "close" in price.senses or any("high" in column.senses for column in layout.columns):
        return []
    amounts = [c for c in counts if c.senses <= {"amount", "filler"} and c.senses]
    shares = {c: known(layout.sizes[c] / layout.sizes[price]) for c in amounts}
    return [
        c for c in amounts if not np.allclose(shares[c], np.maximum(shares[c].round(), 1), 0, 1e-3)
    ]


def _beside(layout: Layout, bar: Bar, counts: list[Column]) -> list[Column]:
    """The one column of whole numbers; or with no header, the first after the close."""
    sizes = layout.sizes
    counts = [column for column in counts if not column.senses & {"amount", "value", "currency"}]
    after = [column for column in counts if column.index > bar.close.index][:1]
    if layout.header or not bar.is_customary or not after:
        return counts if len(counts) == 1 and _are_shares(sizes[counts[0]]) else []
    # A count of trades is whole, and less than the volume.
    first = sizes[after[0]]
    larger = [c for c in counts if c is not after[0] and not (sizes[c] < first).any()]
    return [] if _are_whole(first) and any(_jump(known(sizes[c])) > 0.1 for c in larger) else after
