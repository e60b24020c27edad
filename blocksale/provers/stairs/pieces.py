"""The recurrence on a table of level stairs, where each row is a chain of straight pieces.

On a stair the price a is fixed, so V_t(y) = a y + the most of V_{t-1}(m) - a m over a window of m.
A row has a line for each piece, and a last line whose START is one past the row's end.
All of y, m and the limits are whole numbers of lots, held as floats.
"""

import math
from typing import NamedTuple

from blocksale.compiling import inlined, kernel
from blocksale.model.arrays import Floats, Indexes

START, VALUE, SLOPE = range(3)  # of a piece; the value is that at its start


class Move(NamedTuple):
    least: float
    most: float
    first: float  # the states that the new row holds
    last: float
    price: float  # of a lot, before impact
    depth: float
    tolerance: float  # pieces that differ by no more are joined, at the higher value


@kernel
def next_row(row: Floats, stairs: Floats, move: Move, queue: Indexes, out: Floats) -> int:
    """Write the row after a step, and return its number of pieces: 0 if `out` is too short.

    The window runs from the piece `behind` to the piece `ahead`. The pieces wholly inside it wait
    in a queue, best first.
    """
    pieces, count, y = len(row) - 1, 0, move.first
    behind, ahead, stair = -1, -1, 0
    while y <= move.last:
        while stairs[stair + 1, START] <= y:
            stair += 1
        price = move.price - move.depth * stairs[stair, VALUE]
        stair_stop = min(stairs[stair + 1, START], move.last + 1)
        head, tail, queued = 0, 0, 0
        while y < stair_stop:
            while behind < pieces - 1 and row[behind + 1, START] <= y - move.most:
                behind += 1
            while ahead < pieces and row[ahead + 1, START] <= y - move.least:
                ahead += 1
            for piece in range(max(queued, behind + 1), ahead):
                worth = _from_peak(row, piece, price, y)
                while tail > head and _from_peak(row, queue[tail - 1], price, y) <= worth:
                    tail -= 1
                queue[tail], tail = piece, tail + 1
            queued = ahead
            while head < tail and queue[head] <= behind:
                head += 1

            stop = min(stair_stop, row[behind + 1, START] + move.most)
            if ahead < pieces:
                stop = min(stop, row[ahead + 1, START] + move.least)
            inside = _from_peak(row, queue[head], price, y) if head < tail else -math.inf
            if count + 4 > len(out):
                return 0
            count = _add_best(row, behind, ahead, inside, price, move, y, stop, out, count)
            y = stop
    out[count, START] = y
    return count


@inlined
def _value(row: Floats, piece: int, m: float) -> float:
    return float(row[piece, VALUE] + row[piece, SLOPE] * (m - row[piece, START]))


@inlined
def _from_peak(row: Floats, piece: int, price: float, y: float) -> float:
    """What y is worth from the better end of a piece."""
    m: float = row[piece + 1, START] - 1 if row[piece, SLOPE] > price else row[piece, START]
    return _value(row, piece, m) + price * (y - m)


@inlined
def _add_best(
    row: Floats,
    behind: int,
    ahead: int,
    free: float,
    price: float,
    move: Move,
    y: float,
    stop: float,
    out: Floats,
    count: int,
) -> int:
    """From y to before `stop`, the best of three lines: the most, a free trade, and the least."""
    by_most = by_least = -math.inf
    shallow = steep = price
    if behind >= 0:
        if row[behind, SLOPE] <= price:
            by_most = _value(row, behind, y - move.most) + price * move.most
            shallow = row[behind, SLOPE]
        elif behind < ahead:
            free = max(free, _from_peak(row, behind, price, y))
    if ahead < len(row) - 1:
        if row[ahead, SLOPE] > price:
            by_least = _value(row, ahead, y - move.least) + price * move.least
            steep = row[ahead, SLOPE]
        elif behind < ahead:
            free = max(free, _from_peak(row, ahead, price, y))

    # The lines are in order of slope, so each leads for one stretch, perhaps an empty one.
    width = stop - y
    most_ends = min(
        _lead(by_most, free, price - shallow, width),
        _lead(by_most, by_least, steep - shallow, width),
    )
    free_ends = max(most_ends, _lead(free, by_least, steep - price, width))
    for value, slope, start, end in (
        (by_most, shallow, 0.0, most_ends),
        (free, price, most_ends, free_ends),
        (by_least, steep, free_ends, width),
    ):
        if start < end:
            value += slope * start
            count = _append(out, count, y + start, y + end - 1, value, slope, move.tolerance)
    return count


@inlined
def _lead(value: float, rival: float, gaining: float, width: float) -> float:
    """For how many of `width` lots a line stays above a rival that gains on it."""
    if not value > rival:
        return 0.0
    if value - rival >= gaining * width:
        return width
    return min(float(math.floor((value - rival) / gaining)) + 1, width)


@inlined
def _append(
    out: Floats, count: int, first: float, last: float, value: float, slope: float, tolerance: float
) -> int:
    """Add a piece, or lengthen the last one if that runs along it."""
    if count > 0:
        top = count - 1
        if out[top, START] == first - 1 and abs(value - slope - out[top, VALUE]) <= tolerance:
            out[top, SLOPE] = slope  # a single state has no slope of its own
        at_first = value - _value(out, top, first)
        at_last = at_first + (slope - out[top, SLOPE]) * (last - first)
        if max(abs(at_first), abs(at_last)) <= tolerance:
            out[top, VALUE] += max(at_first, at_last, 0.0)
            return count
    out[count, START], out[count, VALUE], out[count, SLOPE] = first, value, slope
    return count + 1


@kernel
def best_source(row: Floats, first: float, last: float, price: float) -> tuple[float, float]:
    """The m from `first` to `last` with the most V(m) - price * m, and that most."""
    best, source = -math.inf, -1.0
    for piece in range(len(row) - 1):
        low, high = max(row[piece, START], first), min(row[piece + 1, START] - 1, last)
        if low <= high:
            m = high if row[piece, SLOPE] > price else low
            if _value(row, piece, m) - price * m > best:
                best, source = _value(row, piece, m) - price * m, m
    return source, best
