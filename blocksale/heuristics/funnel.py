"""The paper's recurrence with bounds: each trade stays within lambda * P of a given one."""

import math
from dataclasses import replace

import numpy as np

from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem
from blocksale.provers.graded.grids import lattice
from blocksale.provers.graded.sweep import best_schedule, market_of
from blocksale.run import Run
from blocksale.schema.request import Options

_STATES_PER_PASS = 30_000_000
_WIDEST_ROW = 200_000
_NARROWED_RADIUS = 5  # in spacings of the pass before


def funnel(run: Run, options: Options) -> None:
    search_funnel(run, options, run.schedule, choose_grain(run, options))


def choose_grain(run: Run, options: Options, finest: int = 1) -> int:
    """The grain in lots: the caller's, or one that balances the work of the two stages."""
    problem, lot = run.problem, run.problem.limits.lot
    if options.grain is None:
        lots = problem.limits.whole_lots
        balanced = round(math.sqrt(2 * lots / (_NARROWED_RADIUS * problem.steps)))
        grain = max(balanced, finest, -(-lots // _row_budget(problem)))
    else:
        grain = max(-(-options.grain // lot), finest)
        if grain * lot != options.grain:
            raised = f"The grain was raised to {grain * lot:,} shares"
            run.notes.append(f"{raised}, to be whole lots and fit in memory.")
    run.grain = grain * lot
    return grain


def search_funnel(run: Run, options: Options, centre: Ints, grain: int) -> None:
    """Search around `centre`. A funnel too large for one pass is sampled, then narrowed."""
    problem, limits = run.problem, run.problem.limits
    radius = min(math.ceil(options.funnel_width * grain), limits.whole_lots + 1)
    run.offer(centre)
    while True:
        around = replace(
            limits,
            least=np.maximum(limits.least, centre - radius * limits.lot),
            most=np.minimum(limits.most, centre + radius * limits.lot),
        )
        anchor = limits.lots_before(centre)
        low, high = around.corridor
        # Over very many steps, the drift from the centre gives way before a trade's detail does.
        widest = int((high - low).max()) + 1
        spacing = min(-(-widest // _row_budget(problem)), max(radius // (2 * _NARROWED_RADIUS), 1))
        drift = spacing * _row_budget(problem)
        grid = lattice(
            anchor, spacing, np.maximum(low, anchor - drift), np.minimum(high, anchor + drift)
        )
        done = run.fraction
        share = (1 - done) / (1 + math.log2(spacing))
        market = market_of(replace(problem, limits=around))
        centre = best_schedule(run, market, grid, progress=(done, done + share))
        run.offer(centre)
        if spacing == 1:
            return
        radius = _NARROWED_RADIUS * spacing


def _row_budget(problem: Problem) -> int:
    return min(_STATES_PER_PASS // problem.steps, _WIDEST_ROW)
