"""The recurrence on ever finer lattices inside a corridor, for orders with any of the costs.

docs/method.md proves that each level's total is an upper bound, and that pruning keeps the optimum.
"""

from collections.abc import Iterator

import numpy as np

from blocksale.continuous.guide import Guide
from blocksale.model.arrays import UNIT_ROUNDOFF, Flags, Floats, Ints, running_total
from blocksale.model.corridor import Corridor
from blocksale.model.feasible_trades import FeasibleTrades
from blocksale.model.problem import Problem
from blocksale.model.shapes import Shape, TableShape
from blocksale.provers.lattice import even
from blocksale.provers.lattice.dominance import first_dominant_step, without_rests
from blocksale.provers.lattice.kernels.types import Terms
from blocksale.provers.lattice.levels import first_level, layout_for, next_level
from blocksale.provers.lattice.prices import terms_of
from blocksale.provers.lattice.regions import Region
from blocksale.provers.lattice.sweep import LatticeSweep
from blocksale.provers.row_storage import Storage
from blocksale.run import BrokenProofError, Run

_TRADES_IN_AN_OPEN_ROW = 20


def lattice_bounds(run: Run, gap: float, guide: Guide, corridor: Corridor) -> Iterator[float]:
    """Each level's upper bound, until the lattice is that of the lots."""
    problem, limits, storage = run.problem, run.problem.limits, Storage(run.memory_bytes * 3 // 4)
    dominant = first_dominant_step(problem) if problem.has_gaps else problem.steps
    if not np.array_equal(without_rests(run.schedule, dominant), run.schedule):
        guide.polish(without_rests(run.schedule, dominant))
    region = Region.of(limits, corridor)
    level = first_level(run, region)
    while True:
        undecided = _undecided_steps(problem, region, run.schedule)
        anchor = anchor_for(problem, guide.shape, without_rests(run.schedule, dominant), undecided)
        lattice = region.lattice(anchor, level.spacing)
        terms = terms_of(problem, lattice, corridor, guide.margins * ~undecided, dominant)
        sweep = LatticeSweep(run, terms, lattice, layout_for(run, lattice, level), storage)
        total, magnitude = sweep.forward()
        error = rounding_error(problem, terms, region, guide.margins, magnitude)
        yield total + error

        path = sweep.path()
        if level.spacing == limits.lot:
            run.offer(path)
        else:
            guide.polish(path, reach=level.spacing, trading=path >= level.spacing)
        yield total + error
        excess = total - run.lower_bound
        if level.spacing == limits.lot or excess <= 0.01 * error:
            return

        if level.prunes:
            region = region.around(lattice, _survivors(run, sweep, total, error), limits.lot)
            if not region.holds(without_rests(run.schedule, dominant)):
                raise BrokenProofError("the best known schedule was pruned")
        del sweep
        level = next_level(run, region, level, excess, gap * abs(run.lower_bound) - error)


def _survivors(run: Run, sweep: LatticeSweep, total: float, error: float) -> Flags:
    total_again, alive = sweep.backward(run.lower_bound - 8 * error)
    if not abs(total_again - total) <= 2 * error:
        raise BrokenProofError(f"a level's two passes give {total} and {total_again}")
    return alive


def _undecided_steps(problem: Problem, region: Region, schedule: Ints) -> Flags:
    """While the rows are many trades wide, the schedule does not show which steps will rest."""
    feasible, usual_trade = (
        FeasibleTrades.of(problem),
        problem.quantity / np.count_nonzero(schedule),
    )
    is_open = region.length / problem.steps > _TRADES_IN_AN_OPEN_ROW * usual_trade
    return feasible.may_rest & feasible.has_gap & is_open


def anchor_for(problem: Problem, shape: Shape, schedule: Ints, undecided: Flags) -> Ints:
    """A path that keeps on the lattice whatever holds the schedule, and elsewhere a rest.

    A step at a limit makes its trade, and one that is free or undecided makes none. Totals at a
    milestone or a knot, and those that steps at a limit tie to them, are the schedule's own.
    """
    limits, feasible, totals = problem.limits, FeasibleTrades.of(problem), running_total(schedule)
    has_gap = ~feasible.may_rest | (feasible.least > feasible.lot)
    at_limit = (schedule >= feasible.most) | (has_gap & (schedule <= feasible.least))
    is_held = (schedule == 0) | (at_limit & ~undecided)
    done = totals[1:]
    is_pinned = (done == limits.quantity) | (done - limits.lot < limits.min_done)
    is_pinned |= done + limits.lot > limits.max_done
    if isinstance(shape, TableShape):
        is_pinned |= np.isin(done, shape.knots)
    stretch, freely = np.cumsum(~is_held), np.cumsum(schedule * ~is_held)
    is_pinned = np.isin(stretch, stretch[is_pinned])
    anchor = done - freely + np.maximum.accumulate(freely * is_pinned)
    return np.append(0, anchor[:-1] // limits.lot * limits.lot)


def rounding_error(
    problem: Problem, terms: Terms, region: Region, margins: Floats, magnitude: float
) -> float:
    """The most that a pass in doubles can fall short of the same pass in real numbers."""
    low, high = np.full(problem.steps + 1, np.inf), np.full(problem.steps + 1, -np.inf)
    np.minimum.at(low, region.rows, region.low)
    np.maximum.at(high, region.rows, region.high)
    ends = np.where(terms.may_finish, problem.quantity, high[1:])
    largest = np.minimum(np.maximum(ends - low[:-1], 0), problem.limits.most) + 4 * terms.cell
    prices = np.abs(terms.prices) + terms.depths * problem.final_g
    # Only a move whose cost is within the values' reach can be the best, or tie with it.
    costs = np.minimum(FeasibleTrades.of(problem).cost(largest), 2 * (magnitude + prices * largest))
    costs += 2 * terms.cell * np.abs(margins)
    size = (3 * problem.steps + 64) * magnitude + 32 * float((prices * largest + costs).sum())
    return UNIT_ROUNDOFF * (size + even.size_of_charges(problem, terms.cell))
