"""States at which a step's price is too low for any trade to beat resting.

They keep their value and need no row operation. Where prices move, they are most states.
The execution price only falls. So if no trade across one cell gains, bonus included, over a run of
cells, then no trade across several of them gains either.
"""

from numpy import uint64

from blocksale.compiling import inlined
from blocksale.provers.graded.kernels.grid_points import between
from blocksale.provers.graded.kernels.rows import stop_of
from blocksale.provers.graded.kernels.types import Points, Row, Step


@inlined
def gaining_points(step: Step, points: Points, row: Row, sign: float) -> tuple[int, int]:
    """The lowest and the highest point to which a trade from the point before may gain.

    With `sign` 1 the row holds what is earned after the step, with -1 before it. Where no trade
    gains, the answer is one past the last point, and the first.
    """
    shares, g, bonus, _ = between(points, row.first, stop_of(row))
    values, count = row.values, len(row.values)
    lowest, highest = count, 0
    for j in range(count - 1):
        to = uint64(j + 1)
        price = step.price - step.depth * g[to]
        earns = price * (shares[to] - shares[j]) + step.bonus_weight * bonus[to]
        loses = earns + sign * (values[to] - values[j]) <= 0
        lowest = min(lowest, count if loses else j + 1)
        highest = max(highest, 0 if loses else j + 1)
    return row.first + lowest, row.first + highest
