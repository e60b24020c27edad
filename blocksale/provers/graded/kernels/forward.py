"""The recurrence: V_t(y) = max over m of V_{t-1}(m) + (p_t - c_t g(y)) (y - m) + bonus."""

import math

from numpy import uint64

from blocksale.compiling import inlined, kernel
from blocksale.model.arrays import Indexes, Ints
from blocksale.model.curve_kernels import penalty_at
from blocksale.provers.graded.kernels.grid_points import between, points_of_row
from blocksale.provers.graded.kernels.idle import gaining_points
from blocksale.provers.graded.kernels.lines import best_lines
from blocksale.provers.graded.kernels.moves import fill_windows, finishing_gain, step_at
from blocksale.provers.graded.kernels.rows import close, forward_row, part_of, stop_of
from blocksale.provers.graded.kernels.types import (
    Grid,
    Market,
    PointCache,
    Points,
    Row,
    Scratch,
    Step,
)
from blocksale.provers.table import Table


@kernel
def forward(
    market: Market,
    grid: Grid,
    cache: PointCache,
    table: Table,
    scratch: Scratch,
    steps: tuple[int, int],
) -> float:
    """Run a range of steps, and return the largest magnitude of a value."""
    final_g = penalty_at(market.curve, float(market.quantity))
    peak = 0.0
    for t in range(steps[0], steps[1]):
        before = forward_row(grid, table, t)
        if t >= market.earliest_finish:
            total, point = _best_finish(market, grid, t, before, final_g)
            table.finish_values[t], table.finish_choices[t] = total, point
        if t + 1 == len(grid.anchor) or grid.stop[t + 1] <= grid.first[t + 1]:
            continue
        after, choices = forward_row(grid, table, t + 1), table.choices[table.choice_at[t + 1] :]
        if len(before.values) == 0:
            close(after)
            continue
        step, points = step_at(market, grid, t), points_of_row(market, grid, cache, t + 1)
        if step.may_idle and before.first <= after.first < stop_of(before):
            before, after, choices = _skip_idle(step, points, before, after, choices)
        _choose_moves(grid, step, points, before, after, choices, scratch)
        peak = max(peak, _make_moves(step, points, before, after, choices))
    return peak


@inlined
def _best_finish(
    market: Market, grid: Grid, t: int, before: Row, final_g: float
) -> tuple[float, int]:
    best, choice = -math.inf, -1
    for i in range(len(before.values)):
        total = before.values[i] + finishing_gain(market, grid, t, before.first + i, final_g)
        if total > best:
            best, choice = total, before.first + i
    return best, choice


@inlined
def _skip_idle(
    step: Step, points: Points, before: Row, after: Row, choices: Indexes
) -> tuple[Row, Row, Indexes]:
    """Let the idle states keep their values, and return what is left to do."""
    reachable = part_of(before, before.first, stop_of(after))
    last_idle = gaining_points(step, points, reachable, -1.0)[0] - 1
    idle = part_of(before, after.first, last_idle).values
    for j in range(len(idle)):
        after.values[j], choices[j] = idle[j], after.first + j
    return (
        part_of(before, last_idle, stop_of(before)),
        part_of(after, last_idle, stop_of(after)),
        choices[len(idle) :],
    )


@inlined
def _choose_moves(
    grid: Grid,
    step: Step,
    points: Points,
    before: Row,
    after: Row,
    choices: Indexes,
    scratch: Scratch,
) -> None:
    """Each m is a line of slope m and height V(m), and each y asks at minus its price."""
    g = points.penalty[after.first : stop_of(after)]
    minus_prices = scratch.minus_prices[: len(g)]
    for j in range(len(g)):
        minus_prices[j] = step.depth * g[j] - step.price
    change = -step.most_change, -step.least_change
    fill_windows(grid, after, before, change, step.resting, scratch)
    source = points.shares[before.first : stop_of(before)]
    best_lines(source, before.values, minus_prices, choices, scratch)


@inlined
def _make_moves(step: Step, points: Points, before: Row, after: Row, choices: Indexes) -> float:
    """Take each chosen line, or rest if that earns no less. Returns the largest magnitude."""
    target, g, bonus, _ = between(points, after.first, stop_of(after))
    source, earned = points.shares[before.first :], before.values
    peak = 0.0
    for j in range(len(target)):
        price, value, choice = step.price - step.depth * g[j], -math.inf, choices[j]
        if choice >= 0:
            trade = step.anchored + (target[j] - source[uint64(choice)])
            value = earned[uint64(choice)] + (step.bonus_weight * bonus[j] + price * trade)
        same = j + after.first - before.first
        if step.resting and 0 <= same < len(earned):
            rested = earned[uint64(same)] + price * step.anchored
            if rested >= value:
                choice, value = same, rested
        after.values[j], choices[j] = value, before.first + choice
        if peak < abs(value) < math.inf:
            peak = abs(value)
    return peak


@kernel
def trace(grid: Grid, table: Table, rows: tuple[int, int], point: int, lots: Ints) -> int:
    """Follow the choices from a point of the later row back to the earlier, and return its own."""
    for t in range(rows[1], rows[0], -1):
        lots[t] = grid.anchor[t] + grid.offsets[point]
        point = table.choices[table.choice_at[t] + point - grid.first[t]]
    return point
