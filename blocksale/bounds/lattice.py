"""The recurrence on ever finer lattices inside a corridor, for orders with any of the costs.

docs/method.md proves that each level's total is an upper bound, and that pruning keeps the optimum.
"""

import math
from collections.abc import Iterator

import numpy as np

from blocksale.bounds import UNIT_ROUNDOFF
from blocksale.engine.lattice_sweep import BYTES_PER_COLUMN, LatticeSweep
from blocksale.engine.lattice_terms import terms_of
from blocksale.engine.regions import Region
from blocksale.engine.relaxations import polish
from blocksale.engine.row_storage import Layout, Storage
from blocksale.engine.run import BrokenProofError, Run, Stopped
from blocksale.kernels.lattice_types import Terms
from blocksale.model.arrays import Floats, Ints, running_total
from blocksale.model.corridor import Corridor
from blocksale.model.menus import Menu
from blocksale.model.problem import Problem
from blocksale.model.shapes import Shape, TableShape

_FEW_STATES = 60_000  # a level of fewer is mostly fixed costs
_FEW_IN_A_ROW = 24
_SHRINK = 3  # of the spacing, each level
_BYTES_PER_STATE = 16  # a value, a choice, and the flags of pruning


def lattice_bounds(
    run: Run, gap: float, shape: Shape, corridor: Corridor, margins: Floats
) -> Iterator[float]:
    """Each level's upper bound, until the lattice is that of the lots."""
    problem, limits, storage = run.problem, run.problem.limits, Storage(run.memory_bytes * 3 // 4)
    region, spacing, needed = Region.of(limits, corridor), math.inf, 0.0
    tolerance = min(gap, 1e-9) * problem.prices[0] * problem.quantity / 10
    while True:
        spacing = _next_spacing(run, region, spacing, needed)
        lattice = region.lattice(anchor_for(problem, shape, run.schedule), spacing)
        terms, widths = terms_of(problem, lattice, corridor, margins), np.diff(lattice.row_at)
        if _BYTES_PER_STATE * widths.sum() + BYTES_PER_COLUMN * widths.max() > run.memory_bytes:
            raise Stopped("memory_limit")
        sweep = LatticeSweep(run, terms, lattice, Layout(widths, False, True), storage)
        total, magnitude = sweep.forward()
        error = rounding_error(problem, terms, region, margins, magnitude)
        yield total + error
        if spacing == limits.lot:
            run.offer(sweep.path())
            yield total + error
            return

        before, path = run.lower_bound, sweep.path()
        rests = (path < spacing) & (limits.least == 0)
        point = polish(run, shape, path * ~rests, tolerance)
        margins = point.margins if point.has_settled and run.lower_bound > before else margins
        yield total + error
        excess = total - run.lower_bound
        if excess <= 0.01 * error:
            return
        total_again, alive = sweep.backward(run.lower_bound - 8 * error)
        region = region.around(lattice, alive, limits.lot)
        if not abs(total_again - total) <= 2 * error:
            raise BrokenProofError(f"a level's passes give {total} and {total_again}")
        if not region.holds(limits, run.schedule):
            raise BrokenProofError("the best known schedule was pruned")
        needed = 0.85 * spacing * math.sqrt(max(gap * abs(run.lower_bound) - error, 0) / excess)
        del sweep, alive


def _next_spacing(run: Run, region: Region, spacing: float, needed: float) -> int:
    """About a third of the last one. The last level needs no pruning, so it takes a longer step."""
    lot, rows = run.problem.limits.lot, run.problem.steps
    length = float((region.high - region.low).sum(dtype=np.float64))
    cheap = length / max(_FEW_STATES, _FEW_IN_A_ROW * rows)
    chosen = min(spacing / _SHRINK, cheap)
    if max(needed, lot) >= chosen / _SHRINK:
        chosen = min(needed, spacing / 1.5)
    room = 0.8 * run.memory_bytes / _BYTES_PER_STATE - 3 * len(region.rows)
    fitting = -(-length // max(room, 1) // lot)
    lots = int(max(chosen // lot, fitting, 1))
    if lots * lot > max(spacing / 1.2, lot):
        raise Stopped("memory_limit")
    return lots * lot


def anchor_for(problem: Problem, shape: Shape, schedule: Ints) -> Ints:
    """A path that keeps on the lattice whatever holds the schedule, and elsewhere a rest.

    A step at a limit makes its trade, and a step that is free makes none. Totals at a milestone or
    a knot, and those that steps at a limit tie to them, are the schedule's own.
    """
    limits, menu, totals = problem.limits, Menu.of(problem), running_total(schedule)
    has_gap = ~menu.may_rest | (menu.least > menu.lot)
    is_held = (schedule == 0) | (schedule >= menu.most) | (has_gap & (schedule <= menu.least))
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
    final_g = float(problem.curve.at(problem.quantity))
    prices = np.abs(terms.prices) + terms.depths * final_g
    # Only a move whose cost is within the values' reach can be the best, or tie with it.
    costs = np.minimum(Menu.of(problem).cost(largest), 2 * (magnitude + prices * largest))
    costs += 2 * terms.cell * np.abs(margins)
    return UNIT_ROUNDOFF * (
        (3 * problem.steps + 64) * magnitude + 32 * float(prices @ largest + costs.sum())
    )
