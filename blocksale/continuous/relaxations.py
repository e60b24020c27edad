"""An order's limits and fees in real numbers, in two ways."""

import numpy as np

from blocksale.continuous.types import Relaxation
from blocksale.model.arrays import Flags, Floats, Ints, least_from_here
from blocksale.model.corridor import Corridor
from blocksale.model.feasible_trades import FeasibleTrades
from blocksale.model.limits import Limits
from blocksale.model.problem import Problem
from blocksale.model.shapes import Shape, TableShape


def convex_hull(problem: Problem, shape: Shape, schedule: Ints, corridor: Corridor) -> Relaxation:
    """A step may blend a rest with a trade, and a table has its least slope in the corridor."""
    feasible = _feasible_for(problem, schedule)
    may_trade = feasible.may_trade
    least = np.where(feasible.may_rest, 0.0, feasible.least)
    most = np.where(may_trade, feasible.most, 0.0)
    flat = flat_price = least_slope = np.zeros(problem.steps)
    if problem.has_gaps:
        size = np.maximum(feasible.cheapest_size(), 1)
        flat = size * (feasible.may_rest & may_trade & feasible.has_gap)
        flat_price = feasible.cost(size) / size
    if isinstance(shape, TableShape):
        least_slope = shape.least_slope(corridor.before.low, corridor.high)
    low, high = _milestones(problem.limits)
    return Relaxation(
        least, most, flat, flat_price, low, high, *_all_cells(shape, low), least_slope
    )


def like(problem: Problem, shape: Shape, schedule: Ints, trading: Flags) -> Relaxation:
    """The `trading` steps pay a fee, and the totals keep to the schedule's cells of g."""
    feasible = _feasible_for(problem, schedule)
    must_trade = ~feasible.may_rest | (feasible.has_gap & trading)
    may_trade = feasible.may_trade & (must_trade | ~feasible.has_gap)
    least = np.where(must_trade & may_trade, feasible.least, 0.0)
    most = np.where(may_trade, feasible.most, 0.0)
    low, high = _milestones(problem.limits)
    first_cell, last_cell = _all_cells(shape, low)
    if isinstance(shape, TableShape):
        first_cell = last_cell = shape.cell_of(schedule.cumsum())
        low = np.maximum(low, shape.knots[first_cell])
        high = np.minimum(high, np.append(shape.knots[1:-1], np.inf)[first_cell])
    none = np.zeros(problem.steps)
    return Relaxation(least, most, none, none, low, high, first_cell, last_cell, none)


def allowed_near(limits: Limits, shape: Shape, trades: Ints, reach: Ints | int) -> Ints:
    """The trades may break a limit. Totals within `reach` past a jump of g move back onto it."""
    done = trades.cumsum()
    if isinstance(shape, TableShape):
        jumps = np.append(-np.inf, shape.knots[:-1][shape.jumps])
        passed = jumps[jumps.searchsorted(done) - 1]
        done[:-1] = np.where(done - passed < reach, passed, done)[:-1]
        # The neighbours give way, so that no limit pushes a total past its jump again.
        owed, room = limits.least.cumsum(), limits.most.cumsum()
        done = owed + least_from_here(done - owed)
        done = room + np.minimum.accumulate(done - room)
    return limits.nearest(done)


def _feasible_for(problem: Problem, schedule: Ints) -> FeasibleTrades:
    """Whole lots, and the odd one where the schedule has it, so that N can be reached."""
    feasible = FeasibleTrades.of(problem)
    if problem.quantity % feasible.lot:
        return feasible.where(schedule % feasible.lot > 0, FeasibleTrades.of(problem, odd=True))
    return feasible


def _all_cells(shape: Shape, steps: Floats) -> tuple[Ints, Ints]:
    first = np.zeros(len(steps), np.int64)
    return first, first + (len(shape.cells) - 1)


def _milestones(limits: Limits) -> tuple[Floats, Floats]:
    quantity, lot = limits.quantity, limits.lot
    low = np.zeros(len(limits.least))
    if not limits.has_milestones:
        return low, low + np.inf
    low[:-1] = np.minimum(limits.min_done + -limits.min_done % lot, quantity)[:-1]
    return low, np.where(limits.max_done < quantity, limits.max_done // lot * lot, np.inf)
