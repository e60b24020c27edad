"""g on a grid."""

import math

from numpy import uint64

from blocksale.compiling import inlined
from blocksale.model.arrays import Ints
from blocksale.model.curve import POWER, TABLE, Curve
from blocksale.model.curve_kernels import knot_after, on_segment, penalty_at
from blocksale.provers.graded.kernels.types import Grid, Market, PointCache, Points


@inlined
def points_of_row(market: Market, grid: Grid, cache: PointCache, t: int) -> Points:
    """The grid's points as row t sees them. It is the only way to the cache, so none is stale."""
    memory = cache.memory
    points = Points(memory[0], memory[1], memory[2], memory[3])
    if cache.anchor[0] != grid.anchor[t]:
        cache.anchor[0] = grid.anchor[t]
        first, stop = cache.first[t], cache.stop[t]
        own = between(points, first, stop)
        base = float(grid.anchor[t] * market.lot)
        top = float(market.quantity // market.lot * market.lot)
        if market.curve.kind == TABLE:
            _read_table(market.curve, own, base, top)
        else:
            _read_formula(market.curve, own, base, top)
        offsets, right = grid.offsets[first:], grid.right[first:]
        _lower(cache, own, offsets, right, market.curve.kind != TABLE)
        _set_bonus(own, offsets, right)
    return points


@inlined
def between(points: Points, first: int, stop: int) -> Points:
    return Points(
        points.shares[first:stop],
        points.penalty[first:stop],
        points.bonus[first:stop],
        points.coarseness[first:stop],
    )


@inlined
def _read_formula(curve: Curve, points: Points, base: float, top: float) -> None:
    """Set g, and by how much both ends of each cell must come down for its chord to stay under g.

    Points may lie outside the block, where g stays at the value of the block's end. The drops
    wait in the place of the bonus.
    """
    shares, g, drop, _ = points
    for j in range(len(g)):
        g[j] = penalty_at(curve, min(max(base + shares[j], 0.0), top))
    is_convex = curve.kind == POWER and curve.exponent > 1
    for j in range(len(g) - 1):
        low, high = base + shares[j], base + shares[j + 1]
        drop[j] = (g[j + 1] - g[j]) * -low / (high - low) if low < 0 else 0.0
        if is_convex and high > 0 and low < top:
            # The excess is concave and 0 at both ends, so it never passes twice its middle value.
            middle = penalty_at(curve, (max(low, 0.0) + min(high, top)) / 2)
            drop[j] += max(0.0, g[j] + g[j + 1] - 2 * middle)


@inlined
def _read_table(curve: Curve, points: Points, base: float, top: float) -> None:
    """The same, but for the right end alone: a stair then lowers nothing before it."""
    shares, g, drop, _ = points
    knots, levels = curve.knots, curve.levels
    low = min(max(base + shares[0], 0.0), top)
    k = knot_after(curve, low)
    g[0] = on_segment(curve, k, low)
    for j in range(len(g) - 1):
        high, end = min(max(base + shares[j + 1], 0.0), top), math.inf
        while knots[uint64(k)] < high:
            if knots[k] > low:
                end = min(end, g[j] + (levels[k] - g[j]) * (high - low) / (knots[k] - low))
            k += 1
        g[j + 1], low = on_segment(curve, k, high), high
        drop[j] = max(g[j + 1] - (end if base + shares[j] >= 0 else g[j]), 0.0)


@inlined
def _lower(cache: PointCache, points: Points, offsets: Ints, right: Ints, left_too: bool) -> None:
    """Take the open cells' drops, and note how coarse each is."""
    shares, g, drops, coarseness = points
    lowered_by = 0.0
    for j in range(len(g) - 1):
        drop, width = drops[j] if right[j] > offsets[j] else 0.0, shares[j + 1] - shares[j]
        weight = (g[j + 1] - g[j] + cache.slope_floor * width) * width / 4
        coarseness[j] = weight + drop * cache.usual_trade if right[j] > offsets[j] else 0.0
        g[j] -= max(drop if left_too else 0.0, lowered_by)
        lowered_by = drop
    g[len(g) - 1] -= lowered_by


@inlined
def _set_bonus(points: Points, offsets: Ints, right: Ints) -> None:
    """Keep the lowered g from falling, and weigh its cells."""
    shares, g, bonus, _ = points
    bonus[len(g) - 1] = 0.0
    for j in range(len(g) - 2, -1, -1):
        g[j] = min(g[j], g[j + 1])
        is_open = right[j] > offsets[j]
        bonus[j] = (g[j + 1] - g[j]) * (shares[j + 1] - shares[j]) / 4 if is_open else 0.0
        bonus[j + 1] = max(bonus[j + 1], bonus[j])
