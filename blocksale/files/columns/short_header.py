"""Mends a header that is one name short of its rows."""

import re
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from blocksale.files.cells.vocabulary import Role
from blocksale.files.columns.column import Column, Layout, known
from blocksale.files.table import Row

_WIDEST = 50


def mend_short_header(layout: Layout, separator: str, under: Callable[[Row], Layout]) -> Layout:
    """Leaves the last column unnamed that lets each name fit its numbers.

    `under` gives the table's layout under another header.
    """
    header, columns = layout.header, layout.columns
    if not header or separator == " " or layout.width > _WIDEST:
        return layout
    names = list(header.cells)
    is_short = len(columns) > len(names) and not any(c.sample for c in columns[len(names) + 1 :])
    if not is_short or 2 * len(columns[len(names)].sample) <= len(columns[0].cells):
        return layout
    if separator == "," and any(_are_halves(*pair, layout) for pair in pairwise(columns)):
        return layout
    for gap in reversed(range(len(names) + 1)):
        if _names_fit(mended := under(Row(header.line, [*names[:gap], "", *names[gap:]]))):
            return mended
    return layout


def _are_halves(left: Column, right: Column, layout: Layout) -> bool:
    """Whether a comma may have cut each number in two, as in 40,5 or 1,234.50."""
    pairs = [f"{a},{b}" for a, b in zip(left.cells, right.cells, strict=True)]
    number = r"\D?\d{1,3},\d{3}(\.\d+)?" + ("" if "." in layout.marks else r"|-?\d{1,7},\d+")
    return 2 * sum(re.fullmatch(number, pair) is not None for pair in pairs) > len(pairs)


def _names_fit(layout: Layout) -> bool:
    def first(sense: str) -> list[Column]:
        return [c for c in layout.columns if c.senses == {sense} and c.numerals][:1]

    sizes = layout.sizes
    prices = [column for column in layout.columns if column.role == Role.PRICE and column.sample]
    volumes = [column for column in layout.columns if column.role == Role.VOLUME and column.sample]
    times = [column for column in layout.columns if column.role == Role.TIME]
    bounds = [(low, c) for low in first("low") for c in first("close") + first("open")]
    bounds += [(c, high) for high in first("high") for c in first("close") + first("open")]
    return (
        bool(prices)
        and all(c.holds_numbers and not c.numbers_rows for c in prices + volumes)
        and all(2 * len(column.moments) > len(column.sample) for column in times[:1])
        and all(c.role in (Role.TIME, Role.UNKNOWN) for c in layout.columns if c.holds_times)
        and all(np.mean(sizes[low] > sizes[high]) < 0.03 for low, high in bounds)
        and not any(_in_step(sizes[volume] / sizes[prices[0]]) for volume in volumes)
    )


def _in_step(ratios: np.ndarray) -> bool:
    """An adjusted close keeps step with the close, which a volume does not."""
    ratios = known(ratios)
    return len(ratios) > 1 and bool(np.median(abs(np.diff(ratios) / ratios[1:])) < 0.02)
