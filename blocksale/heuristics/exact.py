"""The recurrence over every state, in about O(T N)."""

import numpy as np

from blocksale.provers.graded.grids import lattice
from blocksale.provers.graded.sweep import best_schedule, market_of
from blocksale.provers.lattice.sweep import best_whole_schedule
from blocksale.run import Run
from blocksale.schema.request import Options


def exact(run: Run, _: Options) -> None:
    if not run.problem.is_plain:
        run.offer(best_whole_schedule(run))
        return
    grid = lattice(np.zeros(run.problem.steps, np.int64), 1, *run.problem.limits.corridor)
    run.offer(best_schedule(run, market_of(run.problem), grid, progress=(0, 1)))
