"""The recurrence from the end, which drops the states that no good enough path goes through."""

import math

from numpy import uint64

from blocksale.kernels import kernel
from blocksale.kernels.grid_points import fill_points, penalty_at
from blocksale.kernels.idle import gaining_points, may_idle
from blocksale.kernels.lines import best_lines
from blocksale.kernels.moves import fill_windows, finishing_gain, offset_range
from blocksale.kernels.types import Grid, Market, Points, Scratch, Survivors, Table
from blocksale.model.arrays import Floats


@kernel
def prune(
    market: Market,
    grid: Grid,
    points: Points,
    table: Table,
    scratch: Scratch,
    survivors: Survivors,
    steps: tuple[int, int],
    threshold: float,
) -> None:
    """Run a range of steps, last first. A state survives if forward + backward >= threshold."""
    final_g = penalty_at(market.curve, float(market.quantity))
    for step in range(steps[1] - 1, steps[0] - 1, -1):
        first, count = grid.first[step], grid.stop[step] - grid.first[step]
        if count <= 0:
            continue
        rest = survivors.values[step % 2][:count]
        for i in range(count):
            rest[i] = -math.inf
        if step + 1 < len(grid.anchor) and survivors.stop[step + 1] > survivors.first[step + 1]:
            _retreat(market, grid, points, scratch, survivors, step)
        if step >= market.earliest_finish:
            for i in range(count):
                rest[i] = max(rest[i], finishing_gain(market, grid, step, first + i, final_g))
        earned = table.values[table.value_at[step] :][:count]
        for i in range(count):
            rest[i] = rest[i] if earned[i] + rest[i] >= threshold else -math.inf
        fill_points(market, grid, points, step)
        _keep(grid, points, survivors, step, rest)


@kernel
def _retreat(
    market: Market, grid: Grid, points: Points, scratch: Scratch, survivors: Survivors, step: int
) -> None:
    old = (grid.first[step], grid.stop[step])
    new = (survivors.first[step + 1], survivors.stop[step + 1])
    before = survivors.values[step % 2]
    after = survivors.values[(step + 1) % 2][new[0] - grid.first[step + 1] :][: new[1] - new[0]]

    if may_idle(market, grid, step):
        first_idle = gaining_points(market, points, step, new[0], after, 1)[1]
        for point in range(max(first_idle, old[0]), min(new[1], old[1])):
            before[uint64(point - old[0])] = after[uint64(point - new[0])]
        old, new = (old[0], min(old[1], first_idle)), (new[0], first_idle + 1)
        if old[1] <= old[0]:
            return

    count, size = old[1] - old[0], new[1] - new[0]
    price, depth, resting = market.prices[step], market.depths[step], grid.resting[step]
    g, bonus = points.penalty[new[0] : new[1]], points.bonus[new[0] : new[1]]
    source, target = points.shares[old[0] : old[1]], points.shares[new[0] : new[1]]
    anchored = float((grid.anchor[step + 1] - grid.anchor[step]) * market.lot)
    weight = 4 * depth if resting else depth
    minus_prices, heights = scratch.minus_prices[:size], scratch.heights[:size]
    queries, best = scratch.queries[:count], scratch.best[:count]
    origin = source[0]
    for j in range(size):
        minus_prices[j] = depth * g[j] - price
        trade = anchored + (target[j] - origin)
        heights[j] = after[j] + (weight * bonus[j] - minus_prices[j] * trade)
    for i in range(count):
        queries[i] = source[i] - origin
    fill_windows(grid, old, new, offset_range(market, grid, step), resting, scratch)
    best_lines(minus_prices, heights, queries, best, scratch)

    for i in range(count):
        line = uint64(max(best[i], 0))
        before[i] = heights[line] + minus_prices[line] * queries[i] if best[i] >= 0 else -math.inf
    for point in range(max(old[0], new[0]), min(old[1], new[1]) if resting else 0):
        own, same = uint64(point - old[0]), uint64(point - new[0])
        before[own] = max(before[own], after[same] - minus_prices[same] * anchored)


@kernel
def _keep(grid: Grid, points: Points, survivors: Survivors, row: int, rest: Floats) -> None:
    """Record a row's living points, and the cells beside them."""
    low, high = 0, len(rest)
    while low < high and rest[low] == -math.inf:
        low += 1
    while low < high and rest[high - 1] == -math.inf:
        high -= 1
    if low == high:
        return
    first = grid.first[row]
    if low > 0 and grid.left[first + low] < grid.offsets[first + low]:
        low -= 1
    if high < len(rest) and grid.right[first + high - 1] > grid.offsets[first + high - 1]:
        high += 1
    start, stop = first + low, first + high
    survivors.first[row], survivors.stop[row] = start, stop

    kept, alive = rest[low:high], survivors.alive[start:stop]
    worst, coarseness = survivors.coarseness[start:stop], points.coarseness[start:stop]
    for i in range(len(kept)):
        alive[i] |= kept[i] > -math.inf
    for i in range(len(kept) - 1):
        lives = max(kept[i], kept[i + 1]) > -math.inf
        worst[i] = max(worst[i], coarseness[i] if lives else -1.0)
