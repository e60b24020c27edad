"""Fitting a wished schedule to limits in real numbers, so that what is cut off is spread evenly."""

import numpy as np

from blocksale.model.arrays import Floats, Ints

_MOST_BENDS = 32


def shared_out(total: int, wished: Floats, least: Ints, most: Ints) -> Floats:
    """clip(scale * wished, least, most), at the scale at which it adds up to `total`.

    Each round fixes the steps on whichever side is broken by more: they stay there at the answer.
    """
    wished = np.maximum(wished, 1e-15)
    trades, free, left = wished.copy(), np.arange(len(wished)), float(total)
    while free.size:
        scaled = wished * (left / wished.sum())
        trades[free] = clipped = np.minimum(np.maximum(scaled, least), most)
        cut = scaled - clipped
        excess = cut.sum()
        if excess == 0:
            break
        stays = cut <= 0 if excess > 0 else cut >= 0
        left -= clipped[~stays].sum()
        free, wished, least, most = free[stays], wished[stays], least[stays], most[stays]
    return trades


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
