"""TS1: the recurrence over buckets of P shares, then the funnel around its schedule."""

import numpy as np

from blocksale.heuristics.funnel import choose_grain, search_funnel
from blocksale.model.sizing import widest_table
from blocksale.provers.graded.grids import lattice
from blocksale.provers.graded.sweep import best_schedule, market_of
from blocksale.run import Run
from blocksale.schema.request import Options


def ts1(run: Run, options: Options) -> None:
    problem, limits = run.problem, run.problem.limits
    finest = limits.whole_lots // max(widest_table(problem.steps, run.memory_bytes) // 2, 1) + 1
    grain = choose_grain(run, options, finest)
    # Multiples of the grain may all break a limit, so the buckets then count from an allowed path.
    anchor = limits.lots_before(run.schedule) if limits.can_bind else np.zeros_like(run.schedule)
    grid = lattice(anchor, grain, *limits.corridor)
    coarse = best_schedule(run, market_of(problem), grid, progress=(0, 0.2))
    search_funnel(run, options, coarse, grain)
