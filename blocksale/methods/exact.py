"""The recurrence over every state, in O(T N)."""

import numpy as np

from blocksale.engine.grids import lattice
from blocksale.engine.run import Run
from blocksale.engine.sweep import best_schedule, market_of
from blocksale.schema.request import Options


def exact(run: Run, _: Options) -> None:
    grid = lattice(np.zeros(run.problem.steps, np.int64), 1, *run.problem.limits.corridor)
    run.offer(best_schedule(run, market_of(run.problem), grid, progress=(0, 1)))
