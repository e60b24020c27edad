"""The recurrence from the end, which drops the states that no good enough path goes through."""

import math

from numpy import uint64

from blocksale.compiling import inlined, kernel
from blocksale.model.curve_kernels import penalty_at
from blocksale.provers.graded.kernels.grid_points import between, points_of_row
from blocksale.provers.graded.kernels.idle import gaining_points
from blocksale.provers.graded.kernels.lines import best_lines
from blocksale.provers.graded.kernels.moves import fill_windows, finishing_gain, step_at
from blocksale.provers.graded.kernels.rows import backward_row, close, forward_row, part_of, stop_of
from blocksale.provers.graded.kernels.types import (
    Grid,
    Market,
    PointCache,
    Points,
    Row,
    Scratch,
    Step,
    Survivors,
)
from blocksale.provers.table import Table


@kernel
def prune(
    market: Market,
    grid: Grid,
    cache: PointCache,
    table: Table,
    scratch: Scratch,
    survivors: Survivors,
    rows: tuple[int, int],
    threshold: float,
) -> None:
    """Settle a range of rows, last first. A state survives if forward + backward >= threshold.

    A row's turn ends by moving back to the row before, so all that it reads is its own.
    """
    final_g = penalty_at(market.curve, float(market.quantity))
    for t in range(rows[1] - 1, rows[0] - 1, -1):
        after = backward_row(grid, survivors, t)
        if t >= market.earliest_finish:
            _allow_finish(market, grid, t, after, final_g)
        after = _drop_poor_states(grid, forward_row(grid, table, t), after, threshold)
        if t > 0:
            close(backward_row(grid, survivors, t - 1))
        if len(after.values) == 0:
            continue
        points = points_of_row(market, grid, cache, t)
        _record(points, after, survivors, t)
        if t == 0:
            break
        step, before = step_at(market, grid, t - 1), backward_row(grid, survivors, t - 1)
        if step.may_idle:
            before, after = _skip_idle(step, points, before, after)
        if len(before.values) > 0:
            _move_back(grid, step, points, before, after, scratch)
            if step.resting:
                _allow_rest(step, points, before, after)


@inlined
def _allow_finish(market: Market, grid: Grid, t: int, row: Row, final_g: float) -> None:
    for i in range(len(row.values)):
        row.values[i] = max(row.values[i], finishing_gain(market, grid, t, row.first + i, final_g))


@inlined
def _drop_poor_states(grid: Grid, earned: Row, to_earn: Row, threshold: float) -> Row:
    """Returns the row from its first living point to its last, with the cells beside them."""
    first, rest = to_earn
    for i in range(len(rest)):
        rest[i] = rest[i] if earned.values[i] + rest[i] >= threshold else -math.inf
    low, high = 0, len(rest)
    while low < high and rest[low] == -math.inf:
        low += 1
    while low < high and rest[high - 1] == -math.inf:
        high -= 1
    if low < high:
        if low > 0 and grid.left[first + low] < grid.offsets[first + low]:
            low -= 1
        if high < len(rest) and grid.right[first + high - 1] > grid.offsets[first + high - 1]:
            high += 1
    return Row(first + low, rest[low:high])


@inlined
def _record(points: Points, row: Row, survivors: Survivors, t: int) -> None:
    """Note the row's living points and cells. A cell lives if either of its ends does."""
    first, stop, kept = row.first, stop_of(row), row.values
    survivors.first[t], survivors.stop[t] = first, stop
    alive, cell_alive = survivors.alive[first:], survivors.cell_alive[first:]
    worst, coarseness = survivors.coarseness[first:], points.coarseness[first:]
    for i in range(len(kept)):
        alive[i] |= kept[i] > -math.inf
    for i in range(len(kept) - 1):
        lives = max(kept[i], kept[i + 1]) > -math.inf
        cell_alive[i] |= lives
        worst[i] = max(worst[i], coarseness[i] if lives else 0.0)


@inlined
def _skip_idle(step: Step, points: Points, before: Row, after: Row) -> tuple[Row, Row]:
    """Let the idle states keep their values, and return what is left to do."""
    first_idle = gaining_points(step, points, after, 1.0)[1]
    idle = part_of(before, first_idle, stop_of(after))
    kept = after.values[idle.first - after.first :]
    for i in range(len(idle.values)):
        idle.values[i] = kept[i]
    return part_of(before, before.first, first_idle), part_of(after, after.first, first_idle + 1)


@inlined
def _move_back(
    grid: Grid, step: Step, points: Points, before: Row, after: Row, scratch: Scratch
) -> None:
    """Each y is a line whose slope is minus its price, and each m asks at its own shares."""
    target, g, bonus, _ = between(points, after.first, stop_of(after))
    source = points.shares[before.first : stop_of(before)]
    minus_prices, heights = scratch.minus_prices[: len(target)], scratch.heights[: len(target)]
    queries, best, origin = scratch.queries[: len(source)], scratch.best, source[0]
    for j in range(len(target)):
        minus_prices[j] = step.depth * g[j] - step.price
        trade = step.anchored + (target[j] - origin)
        heights[j] = after.values[j] + (step.bonus_weight * bonus[j] - minus_prices[j] * trade)
    for i in range(len(source)):
        queries[i] = source[i] - origin
    fill_windows(grid, before, after, (step.least_change, step.most_change), step.resting, scratch)
    best_lines(minus_prices, heights, queries, best, scratch)
    for i in range(len(source)):
        line = uint64(max(best[i], 0))
        value = heights[line] + minus_prices[line] * queries[i]
        before.values[i] = value if best[i] >= 0 else -math.inf


@inlined
def _allow_rest(step: Step, points: Points, before: Row, after: Row) -> None:
    both = part_of(before, after.first, stop_of(after))
    later, g = after.values[both.first - after.first :], points.penalty[both.first :]
    for i in range(len(both.values)):
        rested = later[i] + (step.price - step.depth * g[i]) * step.anchored
        both.values[i] = max(both.values[i], rested)
