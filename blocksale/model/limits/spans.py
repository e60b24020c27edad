"""A set of whole totals, as sorted spans that do not touch. Each span holds both of its ends."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

Spans = list[tuple[int, int]]


class Move(NamedTuple):
    """What one step may add to the total. It cannot trade if `least` is over `most`."""

    may_rest: bool
    least: int
    most: int


def moved(spans: Spans, move: Move) -> Spans:
    """Every total that the move can lead to, as sorted spans that may overlap."""
    may_rest, least, most = move
    traded = [(low + least, high + most) for low, high in spans] if least <= most else []
    return sorted(spans + traded) if may_rest else traded


def merged(spans: Spans, floor: int, ceiling: int, block: int) -> Spans:
    """The spans, joined where they touch and cut to a milestone.

    One span past the block stays, as it leads to the nearest larger quantity.
    """
    joined: Spans = []
    for low, high in spans:
        low = low if low > floor else floor  # max() would double this loop's time
        high = high if high < ceiling else ceiling
        if low > high:
            continue
        if joined and low <= joined[-1][1] + 1:
            if high > joined[-1][1]:
                joined[-1] = (joined[-1][0], high)
        elif not joined or joined[-1][0] <= block:
            joined.append((low, high))
    return joined


def around(spans: Spans, totals: Iterable[float], reach: int) -> Spans:
    """Only the last span that starts at or under each total, and `reach` more on each side."""
    kept: set[tuple[int, int]] = set()
    for total in totals:
        place = max(bisect_right(spans, total, key=lambda span: span[0]) - 1, 0)
        kept.update(spans[max(place - reach, 0) : place + reach + 1])
    return sorted(kept)
