"""The row operation for any lines and windows, by hulls that grow as the windows move."""

import math

from numpy import uint64  # an unsigned index spares Numba's test for a negative one

from blocksale.compiling import inlined
from blocksale.model.arrays import Floats, Indexes
from blocksale.provers.graded.kernels.types import Scratch


@inlined
def grow_hulls(
    slopes: Floats, heights: Floats, queries: Floats, best: Indexes, scratch: Scratch
) -> None:
    """A hull can grow but not shrink. So queries are grouped around a pivot that all their
    windows hold, and one hull grows from it to the right and another to the left.
    """
    first, stop = scratch.first, scratch.stop
    count = len(queries)
    for j in range(count):
        best[j] = -1
    begin = 0
    while begin < count:
        pivot, end = first[begin], count
        if first[count - 1] > pivot:
            pivot = max(pivot, stop[begin])
        if first[count - 1] > pivot:
            end = begin + 1
            while first[end] <= pivot:
                end += 1
        for way in (1, -1):
            if stop[end - 1] > pivot if way > 0 else first[begin] < pivot:
                _scan(slopes, heights, queries, best, scratch, (begin, end, pivot), way)
        begin = end


@inlined
def _scan(
    slopes: Floats,
    heights: Floats,
    queries: Floats,
    best: Indexes,
    scratch: Scratch,
    group: tuple[int, int, int],
    way: int,
) -> None:
    """Answer a group from the lines on one side of its pivot. The left is the right's mirror."""
    begin, end, pivot = group
    hull, breaks = scratch.hull, scratch.breaks  # each line, and the query from which it leads
    line = pivot if way > 0 else pivot - 1
    head, top = 0, -1
    top_slope = top_height = top_break = 0.0
    for done in range(end - begin):
        j = uint64(begin + done if way > 0 else end - 1 - done)
        while line < scratch.stop[j] if way > 0 else line >= scratch.first[j]:
            slope, height = way * slopes[uint64(line)], heights[uint64(line)]
            line += way
            if height == -math.inf or (top >= 0 and slope <= top_slope and height <= top_height):
                continue
            leads_from = (top_height - height) / (slope - top_slope)  # -inf if they are parallel
            while top > head and leads_from <= top_break:
                top -= 1
                under = uint64(hull[uint64(top)])
                top_break = breaks[uint64(top)]
                leads_from = (heights[under] - height) / (slope - way * slopes[under])
            top += 1
            hull[uint64(top)], breaks[uint64(top)] = line - way, leads_from
            top_slope, top_height, top_break = slope, height, leads_from
        if top < 0:
            continue
        query = way * queries[j]
        while head < top and breaks[uint64(head + 1)] <= query:
            head += 1
        mine, rival = hull[uint64(head)], best[j]
        if (
            way > 0
            or rival < 0
            or (heights[mine] - heights[rival] > (slopes[rival] - slopes[mine]) * queries[j])
        ):
            best[j] = mine
