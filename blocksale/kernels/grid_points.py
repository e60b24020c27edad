"""g at single points, and on a grid."""

import math

from blocksale.kernels import inlined, kernel
from blocksale.kernels.types import Grid, Market, Points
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
        start = curve.already_sold + low
        k = _knot_after(curve, start)
        while k < len(curve.knots) and curve.knots[k] < curve.already_sold + high:
            chord = g_low + (g_high - g_low) * (curve.knots[k] - start) / (high - low)
            excess = max(excess, chord - curve.levels[k])
            k += 1
    return excess


@kernel
def fill_points(market: Market, grid: Grid, points: Points, row: int) -> None:
    """Make `points` hold the values for a row."""
    if points.anchor[0] == grid.anchor[row]:
        return
    points.anchor[0] = grid.anchor[row]
    base = float(grid.anchor[row] * market.lot)
    top = float(market.quantity // market.lot * market.lot)
    first, stop = points.first[row], points.stop[row]
    shares, g = points.shares[first:stop], points.penalty[first:stop]
    bonus, coarseness = points.bonus[first:stop], points.coarseness[first:stop]
    offsets, right = grid.offsets[first:stop], grid.right[first:stop]

    # Points may lie outside the block, where g stays at the value of the block's end.
    for j in range(len(g)):
        g[j] = penalty_at(market.curve, min(max(base + shares[j], 0.0), top))

    lowered_by = 0.0
    for j in range(len(g)):
        excess = 0.0
        if j + 1 < len(g) and right[j] > offsets[j]:
            low, high = base + shares[j], base + shares[j + 1]
            if high > 0 and low < top:
                excess = chord_excess(market.curve, max(low, 0.0), min(high, top), g[j], g[j + 1])
                if low < 0:
                    excess += (g[j + 1] - g[j]) * -low / (high - low)
            rise = g[j + 1] - g[j] + points.slope_floor * (high - low)
            coarseness[j] = rise * (high - low) / 4 + excess * points.usual_trade
        g[j] -= max(excess, lowered_by)
        lowered_by = excess

    bonus[len(g) - 1] = 0.0
    for j in range(len(g) - 2, -1, -1):
        g[j] = min(g[j], g[j + 1])
        is_open = right[j] > offsets[j]
        bonus[j] = (g[j + 1] - g[j]) * (shares[j + 1] - shares[j]) / 4 if is_open else 0.0
        bonus[j + 1] = max(bonus[j + 1], bonus[j])
