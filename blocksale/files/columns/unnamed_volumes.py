"""Finds the volumes where no header names them."""

import re

import numpy as np

from blocksale.files.cells.vocabulary import Role, fold
from blocksale.files.columns.bars import Bar
from blocksale.files.columns.column import (
    FEW_ROWS,
    Column,
    Layout,
    Sizes,
    known,
    options,
)
from blocksale.files.columns.turnover import find_turnover
from blocksale.files.columns.volumes import which_volume

_MOST_COLUMNS = 30
# Run together with other letters, as in TOTTRDQTY or ACVOL_UNS.
_ABBREVIATION = re.compile(r"(?<!i)(?<!tick)vol(?![a-t])|qty|vlm")


def unnamed_volume(
    layout: Layout, numeric: list[Column], price: Column, bar: Bar | None, notes: list[str]
) -> Column | None:
    """`bar` is the one that the price closes. Beside no bar, a doubt is only noted."""
    sizes = layout.sizes
    unknown = [c for c in numeric if c.role == Role.UNKNOWN and c not in (price, *(bar or ()))]
    varying = [c for c in unknown[:_MOST_COLUMNS] if _may_be_volumes(sizes[c], sizes[price])]
    amounts = [column for column in varying if column.senses - {"filler"} == {"amount"}]
    counts = [c for c in varying if not c.senses & {"amount", "value", "currency", "code"}]
    for found, reason in (
        (_by_abbreviation(layout, counts), "as its name suggests"),
        (_by_turnover(layout, numeric, price, counts + amounts), "going by the turnover"),
        ([c for c in amounts if _is_size_of_trades(layout, price, c)], "as each trade's size"),
        (_beside(layout, bar, counts) if bar else [], "as the one such column beside the bars"),
    ):
        if len(found) == 1:
            notes.append(f"The volume is taken to be {found[0]}, {reason}.")
            return found[0]
    whole = [column for column in counts if _are_shares(sizes[column])]
    if bar and (whole or (counts and price.role != Role.PRICE)):
        raise which_volume(counts, "No header names the volumes")
    if offered := whole + amounts:
        notes.append(f"If the file has volumes, set volume_column to one of {options(offered)}.")
    return None


def _may_be_volumes(sizes: Sizes, prices: Sizes) -> bool:
    """Volumes are positive and vary. Another price, even an adjusted one, keeps step."""
    ratios, sizes = known(sizes / abs(prices)), known(sizes)
    return len(ratios) > 1 and sizes.min() > 0 and min(_jump(ratios), _jump(sizes)) > 0.02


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


def _is_size_of_trades(layout: Layout, price: Column, amount: Column) -> bool:
    """An "amount" is money in bars, and wherever it buys whole shares."""
    shares = known(layout.sizes[amount] / layout.sizes[price])
    is_of_trades = (shares < 1).any() or any(
        "side" in column.name.lower()
        or (column.role == Role.TIME and any(m.second for m in column.moments))
        for column in layout.columns
    )
    is_of_bars = any(column.senses & {"high", "close"} for column in layout.columns)
    buys_whole_shares = np.allclose(shares, np.maximum(shares.round(), 1), rtol=0, atol=1e-3)
    return bool(is_of_trades) and not is_of_bars and not buys_whole_shares


def _beside(layout: Layout, bar: Bar, counts: list[Column]) -> list[Column]:
    """The one column of whole numbers; or with no header, the first after the close."""
    sizes = layout.sizes
    after = [column for column in counts if column.index > bar.close.index][:1]
    if layout.header or not bar.is_customary or not after:
        return counts if len(counts) == 1 and _are_shares(sizes[counts[0]]) else []
    # A count of trades is whole, and less than the volume.
    first = sizes[after[0]]
    larger = [c for c in counts if c is not after[0] and not (sizes[c] < first).any()]
    return [] if _are_whole(first) and any(_jump(known(sizes[c])) > 0.1 for c in larger) else after
