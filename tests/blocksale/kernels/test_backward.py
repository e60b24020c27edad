import numpy as np

from blocksale.grids import lattice
from blocksale.sweep import Sweep, market_of
from blocksale.tables import Layout, Storage
from tests import naive
from tests.blocksale.checks import run_of, solved_cases


def test_pruning_keeps_just_the_states_of_schedules_that_earn_enough():
    for request, optimum in solved_cases(400, steps=5, quantity=12, limited=True):
        if request.get("lot_size", 1) > 1:
            continue
        run, threshold = run_of(request), optimum * 0.98765
        grid = lattice(np.zeros_like(run.schedule), 1, *run.problem.limits.corridor)
        good = [s for s in naive.schedules(request) if naive.proceeds(request, s) >= threshold]
        before = np.cumsum(good, axis=1) - good
        for checkpoints in (False, True):
            layout = Layout(grid.stop - grid.first, checkpoints, for_pruning=True)
            sweep = Sweep(run, market_of(run.problem), grid, layout, Storage())
            sweep.forward()
            survivors = sweep.prune(threshold)
            assert set(grid.offsets[survivors.alive]) == set(before.flat)
            assert grid.offsets[survivors.first].tolist() == before.min(axis=0).tolist()
            assert grid.offsets[survivors.stop - 1].tolist() == before.max(axis=0).tolist()
