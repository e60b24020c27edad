"""Projecting a schedule onto limits, so that what is cut off is spread evenly."""

import math

import numpy as np

from blocksale.compiling import kernel
from blocksale.model.arrays import Floats, Ints

_MOST_BENDS = 32


def shared_out(total: int, target: Floats, least: Ints, most: Ints) -> Floats:
    """clip(scale * target, least, most), at the least scale at which it adds up to `total`."""
    target = np.maximum(target, 1e-15)
    floors, caps = least.astype(np.float64), most.astype(np.float64)

    def trades(scale: float) -> Floats:
        return np.minimum(np.maximum(scale * target, floors), caps)

    # The last bit of the scale decides which way half a lot rounds, so it is searched for.
    scale = _balancing_scale(float(total), target, floors, caps)
    is_enough = trades(scale).sum() >= total
    near, stride = scale, math.ulp(scale) * (-1 if is_enough else 1)
    while abs(stride) < 1e-9 * scale and (trades(near + stride).sum() >= total) == is_enough:
        near, stride = near + stride, 2 * stride
    low, high = sorted((near, near + stride))
    while low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if trades(middle).sum() >= total else (middle, high)
    return trades(high)


@kernel
def _balancing_scale(total: float, target: Floats, floors: Floats, caps: Floats) -> float:
    """Each round fixes the steps on the side that is broken by more, where they stay."""
    scale, low, high = 0.0, 0.0, math.inf
    while True:
        left = total
        free = lost = 0.0
        for t in range(len(target)):
            if low * target[t] > caps[t]:
                left -= caps[t]
            elif high * target[t] < floors[t]:
                left -= floors[t]
            else:  # Kahan's sum, so that the search for the last bit starts beside it
                added = target[t] + lost
                lost = added - ((free + added) - free)
                free += added
        if free == 0:
            return scale
        scale = min(max(left / free, low), high)
        excess = 0.0
        for t in range(len(target)):
            if low * target[t] <= caps[t] and high * target[t] >= floors[t]:
                excess += scale * target[t] - min(max(scale * target[t], floors[t]), caps[t])
        if excess > 0 and scale > low:
            low = scale
        elif excess < 0 and scale < high:
            high = scale
        else:
            return scale


@kernel
def follow(
    sold: Floats,
    quantity: int,
    lot: int,
    finish: int,
    fewest: int,
    most: int,
    least_lots: Ints,
    most_lots: Ints,
    low: Ints,
    high: Ints,
    schedule: Ints,
) -> None:
    """Set the whole trades nearest to `sold`, with `fewest` to `most` lots before the finish.

    `low` and `high` come as the lots that can be reached, and are cut to those that lead there.
    """
    for t in range(finish, 0, -1):
        low[t] = max(low[t], fewest)
        high[t] = min(high[t], most)
        fewest = low[t] - most_lots[t - 1]
        most = high[t] - least_lots[t - 1]
    wished = done = 0
    for t in range(finish):
        target = min(sold[t], quantity) if sold[t] > 0 else 0.0  # NaN is no target
        in_range = min(max(int(target / lot + 0.5), low[t + 1]), high[t + 1])
        wished = max(in_range, wished + least_lots[t])
        lots = min(wished - done, most_lots[t])
        schedule[t] = lots * lot
        done += lots
    schedule[finish] = quantity - done * lot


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
