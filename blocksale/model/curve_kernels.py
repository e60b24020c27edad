"""g at one point, for kernels."""

import math

from numpy import uint64

from blocksale.compiling import inlined
from blocksale.model.curve import ARCTAN, POWER, RATIONAL, SQRT, Curve


@inlined
def knot_after(curve: Curve, z: float) -> int:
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
def on_segment(curve: Curve, k: int, z: float) -> float:
    """A table's g between the knots k - 1 and k."""
    before, after = uint64(k - 1), uint64(k)
    along = (z - curve.knots[before]) / (curve.knots[after] - curve.knots[before])
    return float(curve.levels[before] + along * (curve.levels[after] - curve.levels[before]))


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
    return on_segment(curve, knot_after(curve, z), z)
