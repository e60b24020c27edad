"""Projecting a schedule onto limits in real numbers, so that what is cut off is spread evenly."""

import math

import numpy as np

from blocksale.model.arrays import Floats, Ints

_MOST_BENDS = 32


def shared_out(total: int, target: Floats, least: Ints, most: Ints) -> Floats:
    """clip(scale * target, least, most), at the least scale at which it adds up to `total`."""
    target = np.maximum(target, 1e-15)
    floors, caps = least.astype(np.float64), most.astype(np.float64)

    def trades(scale: float) -> Floats:
        return np.minimum(np.maximum(scale * target, floors), caps)

    # The last bit of the scale decides which way half a lot rounds, so it is searched for.
    scale = _balancing_scale(total, target, floors, caps)
    is_enough = trades(scale).sum() >= total
    near, stride = scale, math.ulp(scale) * (-1 if is_enough else 1)
    while abs(stride) < 1e-9 * scale and (trades(near + stride).sum() >= total) == is_enough:
        near, stride = near + stride, 2 * stride
    low, high = sorted((near, near + stride))
    while low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if trades(middle).sum() >= total else (middle, high)
    return trades(high)


def _balancing_scale(left: float, target: Floats, floors: Floats, caps: Floats) -> float:
    """Each round fixes the steps on the side that is broken by more, where they stay."""
    scale, low, high = 0.0, 0.0, math.inf
    while target.size:
        scale = min(max(float(left / target.sum()), low), high)
        scaled = scale * target
        clipped = np.minimum(np.maximum(scaled, floors), caps)
        excess = (scaled - clipped).sum()
        if excess == 0:
            break
        low, high = (scale, high) if excess > 0 else (low, scale)
        free = scaled <= caps if excess > 0 else scaled >= floors
        left -= clipped[~free].sum()
        target, floors, caps = target[free], floors[free], caps[free]
    return scale


def bent_through(sold: Floats, low: Ints, high: Ints) -> Floats:
    """`sold` pulled taut through the range of each step but the last: its pace between two bends
    keeps its shape. Only the worst misses are mended, so the work is linear."""
    clock = sold + np.linspace(0, 1e-9 * sold[-1], len(sold) + 1)[1:]  # it never stands still
    bends = {0.0: 0.0, clock[-1]: sold[-1]}
    for _ in range(_MOST_BENDS if low.size else 0):
        within = np.minimum(np.maximum(sold[:-1], low), high)
        misses = np.abs(within - sold[:-1])
        worst = misses.argmax()
        if misses[worst] < 0.5:
            break
        bends[clock[worst]] = within[worst]
        sold = np.interp(clock, *np.array(sorted(bends.items())).T)
    return sold
