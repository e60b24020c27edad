"""g at single points, and on a grid."""

import math

from blocksale.kernels import inlined
from blocksale.kernels.types import Grid, Market, PointCache, Points
from blocksale.model.arrays import Ints
from blocksale.model.curve import ARCTAN, POWER, RATIONAL, SQRT, TABLE, Curve


@inlined
def _knot_after(curve: Curve, z: float) -> int:
    """The first knot past z, or the last one."""
    low, high = 1, len(curve.knots) - 1
    while low < high:
        middle = (low + high) // 2
        if curve.knots[middle] > z:
            high = middle
        else:
            low = middle + 1
    return low


@inlined
def penalty_at(curve: Curve, sold: float) -> float:
    z = curve.eta * (curve.already_sold + sold)
    if curve.kind == RATIONAL:
        return z / (1 + z)
    if curve.kind == SQRT:
        return z / (1 + math.sqrt(1 + z)) ** 2
    if curve.kind == ARCTAN:
        return 2 / math.pi * math.atan(z)
    if curve.kind == POWER:
        return curve.height * (
            math.sqrt(z) if curve.exponent == 0.5 else math.pow(z, curve.exponent)
        )
    k = _knot_after(curve, z)
    along = (z - curve.knots[k - 1]) / (curve.knots[k] - curve.knots[k - 1])
    return float(curve.levels[k - 1] + along * (curve.levels[k] - curve.levels[k - 1]))


@inlined
def chord_excess(curve: Curve, low: float, high: float, g_low: float, g_high: float) -> float:
    """At least the most by which the chord from `low` to `high` passes above g."""
    excess = 0.0
    if curve.kind == POWER and curve.exponent > 1:
        # The excess is concave and 0 at both ends, so it never passes twice its middle value.
        excess = max(0.0, g_low + g_high - 2 * penalty_at(curve, (low + high) / 2))
    elif curve.kind == TABLE:
        k = _knot_after(curve, low)
        while k < len(curve.knots) and curve.knots[k] < high:
            chord = g_low + (g_high - g_low) * (curve.knots[k] - low) / (high - low)
            excess = max(excess, chord - curve.levels[k])
            k += 1
    return excess


@inlined
def points_of_row(market: Market, grid: Grid, cache: PointCache, t: int) -> Points:
    """The grid's points as row t sees them. It is the only way to the cache, so none is stale."""
    memory = cache.memory
    points = Points(memory[0], memory[1], memory[2], memory[3])
    if cache.anchor[0] != grid.anchor[t]:
        cache.anchor[0] = grid.anchor[t]
        first, stop = cache.first[t], cache.stop[t]
        own, offsets, right = between(points, first, stop), grid.offsets[first:], grid.right[first:]
        base = float(grid.anchor[t] * market.lot)
        top = float(market.quantity // market.lot * market.lot)
        # Points may lie outside the block, where g stays at the value of the block's end.
        for j in range(stop - first):
            own.penalty[j] = penalty_at(market.curve, min(max(base + own.shares[j], 0.0), top))
        _lower_penalty(market.curve, cache, own, offsets, right, base, top)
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
def _lower_penalty(
    curve: Curve,
    cache: PointCache,
    points: Points,
    offsets: Ints,
    right: Ints,
    base: float,
    top: float,
) -> None:
    """Bring each cell's chord under g, and note how coarse the cell is."""
    shares, g = points.shares, points.penalty
    lowered_by = 0.0
    for j in range(len(g)):
        excess = 0.0
        if j + 1 < len(g) and right[j] > offsets[j]:
            low, high = base + shares[j], base + shares[j + 1]
            if high > 0 and low < top:
                excess = chord_excess(curve, max(low, 0.0), min(high, top), g[j], g[j + 1])
                if low < 0:
                    excess += (g[j + 1] - g[j]) * -low / (high - low)
            rise = g[j + 1] - g[j] + cache.slope_floor * (high - low)
            points.coarseness[j] = rise * (high - low) / 4 + excess * cache.usual_trade
        g[j] -= max(excess, lowered_by)
        lowered_by = excess


@inlined
def _set_bonus(points: Points, offsets: Ints, right: Ints) -> None:
    """Keep the lowered g from falling, and weigh its cells."""
    shares, g, bonus = points.shares, points.penalty, points.bonus
    bonus[len(g) - 1] = 0.0
    for j in range(len(g) - 2, -1, -1):
        g[j] = min(g[j], g[j + 1])
        is_open = right[j] > offsets[j]
        bonus[j] = (g[j + 1] - g[j]) * (shares[j + 1] - shares[j]) / 4 if is_open else 0.0
        bonus[j + 1] = max(bonus[j + 1], bonus[j])
