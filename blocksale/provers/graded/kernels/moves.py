"""The moves that a step may make on a grid: all to which an allowed trade can round."""

import math

from blocksale.compiling import inlined
from blocksale.provers.graded.kernels.types import Grid, Market, Row, Scratch, Step


@inlined
def step_at(market: Market, grid: Grid, t: int) -> Step:
    anchored, resting = grid.anchor[t + 1] - grid.anchor[t], grid.resting[t]
    return Step(
        market.prices[t],
        market.depths[t],
        float(anchored * market.lot),
        -(-market.least[t] // market.lot) - anchored,
        market.most[t] // market.lot - anchored,
        resting,
        market.depths[t] * (4 if resting else 1),
        resting and anchored == 0 and market.least[t] == 0,
    )


@inlined
def fill_windows(
    grid: Grid, queries: Row, lines: Row, change: tuple[int, int], resting: bool, scratch: Scratch
) -> None:
    """For each query point, the line points whose offset differs from its own by `change`.

    Rounding keeps the order of offsets, so an end of `change` that is 0 stays exact.
    A resting step's window leaves out the query's own point.
    """
    low, high = change
    count, size, own = len(queries.values), len(lines.values), queries.first - lines.first
    first, stop = scratch.first, scratch.stop
    left, right = grid.left[queries.first :], grid.right[queries.first :]
    line_left, line_right = grid.left[lines.first :], grid.right[lines.first :]

    if low == 0:
        for j in range(count):
            first[j] = min(max(own + j + resting, 0), size)
    elif line_right[0] - left[count - 1] >= low:
        for j in range(count):
            first[j] = 0
    else:
        line = 0
        for j in range(count):
            while line < size and line_right[line] - left[j] < low:
                line += 1
            first[j] = line

    if low > high:
        for j in range(count):
            stop[j] = 0
    elif high == 0:
        for j in range(count):
            stop[j] = min(max(own + j + 1 - resting, 0), size)
    elif line_left[size - 1] - right[0] <= high:
        for j in range(count):
            stop[j] = size
    else:
        line = 0
        for j in range(count):
            while line < size and line_left[line] - right[j] <= high:
                line += 1
            stop[j] = line


@inlined
def finishing_gain(market: Market, grid: Grid, step: int, point: int, final_g: float) -> float:
    """What a step earns by selling all that is left at a point, if its limits let it."""
    unsold = market.quantity - grid.anchor[step] * market.lot
    if (
        unsold - grid.right[point] * market.lot > market.most[step]
        or unsold - grid.left[point] * market.lot < market.least[step]
    ):
        return -math.inf
    price = market.prices[step] - market.depths[step] * final_g
    return float(price * (unsold - grid.offsets[point] * market.lot))
