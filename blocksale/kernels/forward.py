"""The recurrence: V_t(y) = max over m of V_{t-1}(m) + (p_t - c_t g(y)) (y - m) + bonus."""

import math

from numpy import uint64

from blocksale.kernels import kernel
from blocksale.kernels.grid_points import fill_points, penalty_at
from blocksale.kernels.idle import gaining_points, may_idle
from blocksale.kernels.lines import best_lines
from blocksale.kernels.moves import fill_windows, finishing_gain, offset_range
from blocksale.kernels.types import Grid, Market, Points, Scratch, Table
from blocksale.model.arrays import Ints


@kernel
def forward(
    market: Market,
    grid: Grid,
    points: Points,
    table: Table,
    scratch: Scratch,
    steps: tuple[int, int],
) -> float:
    """Run a range of steps, and return the largest magnitude of a value."""
    final_g = penalty_at(market.curve, float(market.quantity))
    peak = 0.0
    for step in range(steps[0], steps[1]):
        if step >= market.earliest_finish:
            _finish(market, grid, table, step, final_g)
        if step + 1 < len(grid.anchor) and grid.stop[step + 1] > grid.first[step + 1]:
            fill_points(market, grid, points, step + 1)
            peak = max(peak, _advance(market, grid, points, table, scratch, step))
    return peak


@kernel
def _finish(market: Market, grid: Grid, table: Table, step: int, final_g: float) -> None:
    best, choice = -math.inf, -1
    for i in range(grid.stop[step] - grid.first[step]):
        gain = finishing_gain(market, grid, step, grid.first[step] + i, final_g)
        total = table.values[table.value_at[step] + i] + gain
        if total > best:
            best, choice = total, i
    table.finish_values[step] = best
    table.finish_choices[step] = choice


@kernel
def _advance(
    market: Market, grid: Grid, points: Points, table: Table, scratch: Scratch, step: int
) -> float:
    old, new = (grid.first[step], grid.stop[step]), (grid.first[step + 1], grid.stop[step + 1])
    before = table.values[table.value_at[step] :][: old[1] - old[0]]
    after = table.values[table.value_at[step + 1] :][: new[1] - new[0]]
    choices = table.choices[table.choice_at[step + 1] :][: len(after)]
    if old[1] <= old[0]:
        for j in range(len(after)):
            after[j] = -math.inf
        return 0.0

    if may_idle(market, grid, step) and old[0] <= new[0] < old[1]:
        reachable = before[: new[1] - old[0]]
        last_idle = gaining_points(market, points, step, old[0], reachable, -1)[0] - 1
        copied, shift = max(last_idle - new[0], 0), new[0] - old[0]
        for j in range(copied):
            after[j], choices[j] = before[uint64(j + shift)], j + shift
        before, after, choices = before[last_idle - old[0] :], after[copied:], choices[copied:]
        old, new = (last_idle, old[1]), (new[0] + copied, new[1])

    count, left_out = len(after), old[0] - grid.first[step]
    price, depth, resting = market.prices[step], market.depths[step], grid.resting[step]
    g, bonus = points.penalty[new[0] : new[1]], points.bonus[new[0] : new[1]]
    source, target = points.shares[old[0] : old[1]], points.shares[new[0] : new[1]]
    minus_prices = scratch.minus_prices[:count]
    for j in range(count):
        minus_prices[j] = depth * g[j] - price
    low, high = offset_range(market, grid, step)
    fill_windows(grid, new, old, (-high, -low), resting, scratch)
    best_lines(source, before, minus_prices, choices, scratch)

    anchored = float((grid.anchor[step + 1] - grid.anchor[step]) * market.lot)
    weight = 4 * depth if resting else depth
    peak = 0.0
    for j in range(count):
        value = -math.inf
        if choices[j] >= 0:
            i = uint64(choices[j])
            trade = anchored + (target[j] - source[i])
            value = before[i] + (weight * bonus[j] - minus_prices[j] * trade)
        same = j + new[0] - old[0]
        if resting and 0 <= same < len(before):
            rested = before[uint64(same)] - minus_prices[j] * anchored
            if rested >= value:
                choices[j], value = same, rested
        after[j] = value
        choices[j] += left_out
        if peak < abs(value) < math.inf:
            peak = abs(value)
    return peak


@kernel
def trace(grid: Grid, table: Table, rows: tuple[int, int], state: int, lots: Ints) -> int:
    """Follow the choices from a state of the later row back to the earlier, and return its own."""
    for row in range(rows[1], rows[0], -1):
        lots[row] = grid.anchor[row] + grid.offsets[grid.first[row] + state]
        state = table.choices[table.choice_at[row] + state]
    return state
