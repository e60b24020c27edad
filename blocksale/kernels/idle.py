"""States at which a step's price is too low for any trade to beat resting.

They keep their value and need no row operation. Where prices move, they are most states.
The execution price only falls. So if no trade across one cell gains, bonus included, over a run of
cells, then no trade across several of them gains either.
"""

from numpy import uint64

from blocksale.kernels import inlined
from blocksale.kernels.types import Grid, Market, Points
from blocksale.model.arrays import Floats


@inlined
def may_idle(market: Market, grid: Grid, step: int) -> bool:
    """Whether resting at this step means selling nothing."""
    stays = grid.anchor[step + 1] == grid.anchor[step] and market.least[step] == 0
    return bool(stays and grid.resting[step])


@inlined
def gaining_points(
    market: Market, points: Points, step: int, first: int, values: Floats, sign: float
) -> tuple[int, int]:
    """The lowest and the highest point to which a trade from the point before may gain.

    `values` start at the point `first`: with `sign` 1 they are what is earned after the step, with
    -1 before it. Where no trade gains, the answer is one past the last point, and the first.
    """
    price, depth, count = market.prices[step], market.depths[step], len(values)
    shares, g, bonus = points.shares[first:], points.penalty[first:], points.bonus[first:]
    lowest, highest = count, 0
    for j in range(count - 1):
        to = uint64(j + 1)
        earns = (price - depth * g[to]) * (shares[to] - shares[j]) + 4 * depth * bonus[to]
        loses = earns + sign * (values[to] - values[j]) <= 0
        lowest = min(lowest, count if loses else j + 1)
        highest = max(highest, 0 if loses else j + 1)
    return first + lowest, first + highest
