"""Each step's best whole trade at a given margin."""

import math

from blocksale.compiling import kernel
from blocksale.continuous.derivatives import power
from blocksale.model.arrays import Floats
from blocksale.model.corridor import Corridor
from blocksale.model.feasible_trades import FeasibleTrades


@kernel
def keep_within(corridor: Corridor, feasible: FeasibleTrades) -> None:
    """Keep only the trades that lead from one of the corridor's ranges to the next."""
    low_before = 0
    high_before = 0
    for t in range(len(feasible.least)):
        least = corridor.low[t] - high_before
        most = corridor.high[t] - low_before
        if feasible.least[t] < least:
            feasible.least[t] = least + (feasible.least[t] - least) % feasible.lot
        if feasible.most[t] > most:
            feasible.most[t] = most - (most - feasible.most[t]) % feasible.lot
        if least > 0:
            feasible.may_rest[t] = False
        low_before = corridor.low[t]
        high_before = corridor.high[t]


@kernel
def best_trades(feasible: FeasibleTrades, margins: Floats, gains: Floats, trades: Floats) -> float:
    """Set the most of `margin * x - phi(x)` and the x that gives it. Returns the size of the terms.

    The gain is concave in the trade, so the best one is a rest or lies next to the peak.
    """
    size = 0.0
    for t in range(len(margins)):
        gain = 0.0 if feasible.may_rest[t] else -math.inf
        best = 0.0
        margin = margins[t]
        weight = feasible.weights[t]
        least = float(feasible.least[t])
        most = float(feasible.most[t])
        if least <= most:
            peak = most if margin > 0 else least
            if margin > 0 and weight > 0:
                peak = power(margin / ((1 + feasible.exponent) * weight), 1 / feasible.exponent)
                peak = min(max(peak, least), most)
            below = least + math.floor((peak - least) / feasible.lot) * feasible.lot
            for trade in (below, min(below + feasible.lot, most)):
                paid = weight * power(trade, feasible.exponent) if weight > 0 else 0.0
                earned = (margin - paid) * trade - feasible.fee
                if earned > gain:
                    gain = earned
                    best = trade
        gains[t] = gain
        trades[t] = best
        size += abs(margin) * best + abs(gain)
    return size
