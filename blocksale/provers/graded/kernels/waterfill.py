"""Spreading a quantity over steps so that their marginal prices meet."""

import math

from blocksale.compiling import inlined, kernel
from blocksale.model.arrays import Floats


@kernel
def waterfill(
    prices: Floats, give: Floats, least: Floats, most: Floats, totals: Floats, trades: Floats
) -> None:
    """Fill to one level between milestones. `totals` has the least and the most after each step.

    The milestone that a fill breaks worst binds at the optimum, so the steps are split there.
    Its two ends are then made equal, which is why `totals` does not keep its values.
    """
    low, high, start = totals[0], totals[1], 0
    while start < len(prices):
        stop = start + 1
        while low[stop - 1] < high[stop - 1]:
            stop += 1
        part, done = slice(start, stop), low[start - 1] if start else 0.0
        _fill(prices[part], give[part], least[part], most[part], low[stop - 1] - done, trades[part])
        worst, breach, binding = -1, 0.5, math.nan
        for t in range(start, stop - 1):
            done += trades[t]
            allowed = min(max(done, low[t]), high[t])
            if abs(done - allowed) > breach:
                worst, breach, binding = t, abs(done - allowed), allowed
        if worst < 0:
            start = stop
        else:
            low[worst] = high[worst] = binding


@inlined
def _fill(
    prices: Floats, give: Floats, least: Floats, most: Floats, total: float, trades: Floats
) -> None:
    """Set `trades = clip((prices - level) * give, least, most)` at the level that sells `total`."""
    low = high = prices[0]
    for t in range(len(prices)):
        low = min(low, prices[t] - most[t] / give[t])
        high = max(high, prices[t])
    level = (low + high) / 2
    for attempt in range(100):
        excess, slope = -total, 0.0
        for t in range(len(prices)):
            wish = (prices[t] - level) * give[t]
            trades[t] = min(max(wish, least[t]), most[t])
            excess += trades[t]
            slope += give[t] if least[t] < wish < most[t] else 0.0
        if abs(excess) < 0.01:
            return
        if excess > 0:
            low = level
        else:
            high = level
        # Newton lands exactly once the free steps are right; bisection guards against cycles.
        level += excess / slope
        if attempt % 8 == 7 or not low < level < high:
            level = (low + high) / 2
            if not low < level < high:
                break
    for t in range(len(prices)):  # the level cannot be set more finely: ties take what is left
        if least[t] < (prices[t] - low) * give[t] and (prices[t] - high) * give[t] < most[t]:
            settled = min(max(trades[t] - excess, least[t]), most[t])
            excess += settled - trades[t]
            trades[t] = settled
