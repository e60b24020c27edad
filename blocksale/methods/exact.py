"""The recurrence over every state, in O(T N)."""

import numpy as np

from blocksale.grids import lattice
from blocksale.request import Options
from blocksale.run import Run
from blocksale.sweep import Sweep, market_of


def exact(run: Run, _: Options) -> None:
    grid = lattice(np.zeros(run.problem.steps, np.int64), 1, *run.problem.limits.corridor)
    run.offer(Sweep(run, market_of(run.problem), grid).best_schedule(progress=(0, 1)))
