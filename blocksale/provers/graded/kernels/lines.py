"""The row operation: for each query q, the line in its window with most `height + slope * q`.

Slopes, queries and both ends of the windows never fall, which makes a whole row linear time.
Only differences of heights are compared, never totals, so that rounding errors stay local.
"""

import math

from numpy import uint64  # an unsigned index spares Numba's test for a negative one

from blocksale.compiling import inlined
from blocksale.model.arrays import Floats, Indexes
from blocksale.provers.graded.kernels.hulls import grow_hulls
from blocksale.provers.graded.kernels.types import Scratch

_BURIED = -math.inf  # the break of a line that is under the envelope


@inlined
def best_lines(
    slopes: Floats, heights: Floats, queries: Floats, best: Indexes, scratch: Scratch
) -> None:
    """Query j sees the lines `scratch.first[j] : scratch.stop[j]`; -1 if there are none.

    Nearly every line is on the envelope of them all, as a rule, and that one envelope is much
    quicker to find than each window's.
    """
    breaks, peak = scratch.breaks, 0
    _find_envelope(slopes, heights, breaks, scratch.hull)
    for j in range(len(queries)):
        while breaks[uint64(peak)] <= queries[j]:
            peak += 1
        best[j] = peak
    if not _move_into_windows(slopes, heights, queries, best, scratch):
        grow_hulls(slopes, heights, queries, best, scratch)


@inlined
def _find_envelope(slopes: Floats, heights: Floats, breaks: Floats, earlier: Indexes) -> None:
    """Set each line's break: the query from which the envelope's next line takes over."""
    last = len(slopes) - 1
    for i in range(last):
        breaks[i] = _crossing(heights[i] - heights[i + 1], slopes[i + 1] - slopes[i])
        earlier[i + 1] = i
    breaks[last] = math.inf
    led_from = -math.inf
    for i in range(last):
        top = uint64(i)
        while breaks[top] < led_from:
            breaks[top] = _BURIED
            top = uint64(earlier[top])
            breaks[top] = _crossing(heights[top] - heights[i + 1], slopes[i + 1] - slopes[top])
            earlier[i + 1] = top
            led_from = breaks[earlier[top]] if top > 0 else -math.inf
        led_from = breaks[top]


@inlined
def _crossing(lower_by: float, steeper_by: float) -> float:
    query = lower_by / steeper_by  # NaN for two equal lines, or two at minus infinity
    return query if query > _BURIED else _BURIED


@inlined
def _move_into_windows(
    slopes: Floats, heights: Floats, queries: Floats, best: Indexes, scratch: Scratch
) -> bool:
    """Mend the answers that lie outside their windows, or give up past linear time.

    The envelope falls away from its peak. So in a window that misses the peak, no line beats the
    first one on the envelope, counted from the window's nearer end.
    """
    breaks, first, stop = scratch.breaks, scratch.first, scratch.stop
    begin, finish = len(queries), 0
    for j in range(len(queries)):
        missed = (best[j] < first[j]) | (best[j] >= stop[j])
        begin = min(begin, j if missed else len(queries))
        finish = max(finish, j + 1 if missed else 0)

    patience = scratch.patience * len(queries)
    for j in range(uint64(begin), uint64(finish)):
        low, high = first[j], stop[j] - 1
        line = chosen = min(max(best[j], low), high)
        if low > high:
            chosen = -1
        elif breaks[uint64(line)] == _BURIED:
            way, end = (1, high) if best[j] < low else (-1, low)
            while line != end and breaks[line] == _BURIED:
                line += way
                patience -= 1
                if heights[line] - heights[chosen] > (slopes[chosen] - slopes[line]) * queries[j]:
                    chosen = line
            if patience < 0:
                return False
        best[j] = chosen
    return patience >= 0
