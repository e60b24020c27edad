"""The row operation: for each query q, the line in its window with most `height + slope * q`.

Slopes, queries and both ends of the windows never fall, which makes a whole row linear time.
"""

import math

from blocksale.arrays import Floats, Indexes
from blocksale.kernels import kernel
from blocksale.kernels.types import Scratch


@kernel
def best_lines(
    slopes: Floats, heights: Floats, queries: Floats, best: Indexes, scratch: Scratch
) -> None:
    """Query j sees the lines `scratch.first[j] : scratch.stop[j]`; -1 if none is finite.

    A hull can grow but not shrink. So queries are grouped around a pivot that all their windows
    hold, and one hull grows from it to the right and another to the left.
    """
    first, stop = scratch.first, scratch.stop
    count = len(queries)
    for j in range(count):
        best[j] = -1
    begin = 0
    while begin < count:
        pivot = first[begin]
        if first[count - 1] > pivot:
            pivot = max(pivot, stop[begin])
        end = count
        if first[count - 1] > pivot:
            end = begin + 1
            while first[end] <= pivot:
                end += 1
        if stop[end - 1] > pivot:
            _rightwards(slopes, heights, queries, best, scratch, (begin, end, pivot))
        if first[begin] < pivot:
            _leftwards(slopes, heights, queries, best, scratch, (begin, end, pivot))
        begin = end


@kernel
def _rightwards(
    slopes: Floats,
    heights: Floats,
    queries: Floats,
    best: Indexes,
    scratch: Scratch,
    group: tuple[int, int, int],
) -> None:
    begin, end, line = group
    hull, breaks = scratch.hull, scratch.breaks
    head, top = 0, -1
    for j in range(begin, end):
        while line < scratch.stop[j]:
            top = _push(slopes, heights, scratch, line, head, top, 1.0)
            line += 1
        if top >= 0:
            while head < top and breaks[head + 1] <= queries[j]:
                head += 1
            best[j] = hull[head]


@kernel
def _leftwards(
    slopes: Floats,
    heights: Floats,
    queries: Floats,
    best: Indexes,
    scratch: Scratch,
    group: tuple[int, int, int],
) -> None:
    begin, end, line = group
    hull, breaks = scratch.hull, scratch.breaks
    head, top = 0, -1
    for j in range(end - 1, begin - 1, -1):
        while line > scratch.first[j]:
            line -= 1
            top = _push(slopes, heights, scratch, line, head, top, -1.0)
        if top >= 0:
            while head < top and breaks[head + 1] <= -queries[j]:
                head += 1
            mine, rival = hull[head], best[j]
            if rival < 0 or (
                heights[mine] - heights[rival] > (slopes[rival] - slopes[mine]) * queries[j]
            ):
                best[j] = mine


@kernel
def _push(
    slopes: Floats, heights: Floats, scratch: Scratch, line: int, head: int, top: int, sign: float
) -> int:
    """Add a line to the hull, with the query from which it leads, and return the new top.

    Only differences are compared, never totals, so that rounding errors stay local.
    """
    if heights[line] == -math.inf:
        return top
    leads_from = -math.inf
    while top >= 0:
        last = scratch.hull[top]
        steeper = sign * (slopes[line] - slopes[last])
        if steeper > 0:
            leads_from = (heights[last] - heights[line]) / steeper
        elif heights[line] <= heights[last]:
            return top
        else:
            leads_from = -math.inf
        if top == head or leads_from > scratch.breaks[top]:
            break
        top -= 1
    scratch.hull[top + 1] = line
    scratch.breaks[top + 1] = leads_from
    return top + 1
