"""Finds open, high, low and close by their numbers.

The high and the low enclose the other two in every row, and each open lies near the close before
it. So no header is needed, but the rows' direction is: backwards, open and close change places.
"""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from blocksale.files.cells.vocabulary import Role
from blocksale.files.columns.column import FEW_ROWS, Column, Layout, known

_MOST_COLUMNS = 30
_FAULTY_ROWS = 0.03  # real exports have the odd close above its high


class Bar(NamedTuple):
    open: Column
    high: Column
    low: Column
    close: Column

    @property
    def is_customary(self) -> bool:
        return [column.index - self.open.index for column in self] == [0, 1, 2, 3]


def find_bars(layout: Layout, numeric: list[Column]) -> list[Bar]:
    """Every pair of columns that two others enclose, with the tightest such two."""
    columns = [c for c in numeric if c.role in (Role.PRICE, Role.UNKNOWN) or _is_part(c)]
    columns = [c for c in columns if len(known(layout.sizes[c]))][:_MOST_COLUMNS]
    level = {column: np.nanmedian(layout.sizes[column]) for column in columns}
    under = {(a, b) for a, b in permutations(columns, 2) if _is_just_under(layout, a, b)}
    bars = []
    for first, last in permutations(columns, 2):
        highs = [c for c in columns if (first, c) in under and (last, c) in under]
        lows = [c for c in columns if (c, first) in under and (c, last) in under]
        ends = [Bar(first, high, low, last) for high in highs for low in lows if high is not low]
        if ends := [bar for bar in ends if _fits_its_names(bar)]:
            bars.append(min(ends, key=lambda b: (not b.is_customary, level[b.high] - level[b.low])))
    return bars


def likeliest_bar(layout: Layout, bars: list[Bar], direction: int) -> Bar | None:
    """The bar whose close the numbers leave in no doubt, given the direction or 0."""
    if not bars:
        return None
    gaps = {bar: _gap(layout, bar, direction or 1) for bar in bars}
    best = min(bars, key=lambda bar: (gaps[bar], not bar.is_customary))
    rivals = [bar for bar in bars if not _are_equal(layout, bar.close, best.close)]
    if any(not _encloses(layout, best, bar.close) for bar in rivals):
        return None  # another security, or the same one adjusted
    if not rivals:
        return best
    lead = min(gaps[bar] for bar in rivals) / gaps[best]
    moves = layout.sizes[best.close] - layout.sizes[best.open]
    # The customary order counts as evidence, unless one column is simply above the other.
    if best.is_customary and (moves > 0).any() and (moves < 0).any():
        return best if lead >= _lead_of(layout, errors=1.5 if best.close.name else 0) else None
    has_direction = direction or (best.is_customary and not best.close.name)
    return best if has_direction and lead > _lead_of(layout, errors=3) else None


def runs_backwards(layout: Layout, bar: Bar) -> bool:
    """Whether each open lies clearly nearer the close under it than the one above."""
    lead = _gap(layout, bar, 1) / _gap(layout, bar, -1)
    return len(layout.rows) >= FEW_ROWS and lead > _lead_of(layout, errors=3)


def _lead_of(layout: Layout, errors: float) -> float:
    """The ratio of two mean gaps that lies so many standard errors from 1."""
    return float(np.exp(errors / np.sqrt(max(layout.neighbours.sum(), 1))))


def _gap(layout: Layout, bar: Bar, direction: int) -> float:
    """The mean step from a close to the next open, as a share of the price."""
    opens, highs, lows, closes = (np.log(abs(layout.sizes[column])) for column in bar)
    steps = opens[1:] - closes[:-1] if direction > 0 else opens[:-1] - closes[1:]
    steps, ranges = known(steps[layout.neighbours]), known(abs(highs - lows))
    if not len(steps) or not len(ranges):
        return 1.0
    # A night or a split must not outweigh the rest, nor one exact match prove much.
    span = max(ranges.mean(), 1e-6)
    return float(np.minimum(abs(steps), 3 * span).mean() + span / 25)


def _is_part(column: Column) -> bool:
    return bool(column.senses & {"open", "high", "low"}) and "other" not in column.senses


def _fits_its_names(bar: Bar) -> bool:
    parts = zip(bar, Bar._fields, strict=True)
    return all(column.senses & set(Bar._fields) <= {part} for column, part in parts)


def _is_just_under(layout: Layout, lower: Column, upper: Column) -> bool:
    ratios = known(layout.sizes[upper] / layout.sizes[lower])
    return bool(len(ratios) and np.mean(ratios < 1) <= _FAULTY_ROWS and np.median(ratios) < 1.5)


def _encloses(layout: Layout, bar: Bar, column: Column) -> bool:
    return _is_just_under(layout, bar.low, column) and _is_just_under(layout, column, bar.high)


def _are_equal(layout: Layout, one: Column, other: Column) -> bool:
    return np.array_equal(layout.sizes[one], layout.sizes[other], equal_nan=True)
