"""The best schedule in which no step ends on a higher stair of a table than it does in a given one.

Each step's price is then fixed, and what is left is to fill the dearest steps first. It proves
nothing, but a better known schedule prunes more.
"""

import heapq

import numpy as np

from blocksale.model.arrays import Floats, Ints, least_from_here
from blocksale.model.curve import TABLE, Curve
from blocksale.run import Run


def has_stairs(curve: Curve) -> bool:
    return curve.kind == TABLE and bool((np.diff(curve.levels) == 0).any())


def fill_stairs(run: Run, sold: Ints) -> None:
    """Offer the best schedule on the stairs of `sold`, the shares after each step."""
    problem, limits, curve = run.problem, run.problem.limits, run.problem.curve
    slowest = np.append(limits.corridor[0][1:], limits.whole_lots) * limits.lot
    sold = np.clip(least_from_here(sold), slowest, limits.quantity)
    g = curve.at(sold)
    stair_ends = curve.knots[np.searchsorted(curve.levels, g, "right") - 1]
    ceilings = np.clip(stair_ends, sold, limits.quantity).astype(np.int64) // limits.lot
    ceilings = np.minimum(ceilings, limits.max_done_lots)
    least = limits.least_lots
    room = np.clip(limits.most_lots - least, 0, limits.whole_lots)
    lots = fill_dearest(problem.net_prices - problem.depths * g, room, ceilings - least.cumsum())
    run.offer(limits.nearest((least + lots).cumsum() * limits.lot))


def fill_dearest(prices: Floats, room: Ints, ceilings: Ints) -> Ints:
    """As many lots as the ceilings on their running total allow, at the best prices."""
    lots, held = room.tolist(), 0
    cheapest: list[tuple[float, int]] = []
    for step, (price, ceiling) in enumerate(zip(prices.tolist(), ceilings.tolist(), strict=True)):
        heapq.heappush(cheapest, (price, step))
        held += lots[step]
        while held > ceiling and cheapest:
            loser = cheapest[0][1]
            cut = min(lots[loser], held - ceiling)
            lots[loser], held = lots[loser] - cut, held - cut
            if not lots[loser]:
                heapq.heappop(cheapest)
    return np.array(lots)
