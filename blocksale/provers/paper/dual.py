"""The Lagrangian dual of the paper's separable relaxation."""

from blocksale.compiling import kernel
from blocksale.model.arrays import Floats


@kernel
def separable_dual(
    prices: Floats, depths: Floats, trades: Floats, costs: Floats, marginals: Floats
) -> float:
    """The least over lambda of `lambda N + sum_t max_x (p_t - lambda) x - c_t h(x)`.

    h(x) = x g(x) is convex, and is given with its slopes at `trades`, from 0 to N. Each inner
    maximum is convex in the slope, so a straight line between two entries never understates it.
    """
    quantity = trades[-1]
    low, high = prices[0] - depths[0] * marginals[-1], prices[0]
    for t in range(len(prices)):
        low, high = min(low, prices[t] - depths[t] * marginals[-1]), max(high, prices[t])
    best = high * quantity
    for _ in range(48):
        level = (low + high) / 2
        dual, sold = level * quantity, 0.0
        for t in range(len(prices)):
            margin = prices[t] - level
            if margin <= depths[t] * marginals[0]:
                continue
            if margin >= depths[t] * marginals[-1]:
                dual += margin * quantity - depths[t] * costs[-1]
                sold += quantity
                continue
            slope = margin / depths[t]
            below, above = 0, len(trades) - 1
            while above - below > 1:
                middle = (below + above) // 2
                below, above = (middle, above) if marginals[middle] <= slope else (below, middle)
            at_below = marginals[below] * trades[below] - costs[below]
            at_above = marginals[above] * trades[above] - costs[above]
            spread = marginals[above] - marginals[below]
            along = min(max((slope - marginals[below]) / spread, 0.0), 1.0) if spread > 0 else 1.0
            dual += depths[t] * (at_below + along * (at_above - at_below))
            sold += trades[below] + along * (trades[above] - trades[below])
        best = min(best, dual)
        low, high = (level, high) if sold > quantity else (low, level)
    return float(best)
