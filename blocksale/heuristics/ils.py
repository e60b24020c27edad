"""ILS: shift P shares between neighbouring steps while that gains, with P halving down to 1."""

import numpy as np

from blocksale.heuristics.shifts import Shifts, shift_while_gaining
from blocksale.model.arrays import running_total
from blocksale.provers.graded.sweep import market_of
from blocksale.run import Run
from blocksale.schema.request import Options

_MOVES_PER_CHUNK = 300_000


def ils(run: Run, _: Options) -> None:
    problem, market = run.problem, market_of(run.problem)
    sold = running_total(run.schedule)
    leaves = 1 << problem.steps.bit_length()
    sizes = (-(-problem.quantity // problem.limits.lot)).bit_length()
    for done in range(sizes):
        shifts = Shifts(
            size=1 << (sizes - 1 - done),
            sold=sold,
            penalties=np.empty((problem.steps + 1, 3)),
            directions=np.zeros(problem.steps, np.int64),
            gains=np.zeros(2 * leaves),
            winners=np.tile(np.arange(leaves), 2),
        )
        converged = False
        while not converged:
            run.check(done / sizes)
            converged = shift_while_gaining(market, shifts, _MOVES_PER_CHUNK)
            run.offer(np.diff(sold))
