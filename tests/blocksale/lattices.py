"""Lattices drawn at random, since the theorem holds on any."""

import numpy as np

from blocksale.model.corridor import Corridor
from blocksale.provers.lattice.dominance import first_dominant_step
from blocksale.provers.lattice.prices import terms_of
from blocksale.provers.lattice.regions import Region


def any_lattice(problem, rng, holes=False, spacing=None):
    """One that covers every allowed schedule; or with `holes`, a part of them."""
    limits, corridor = problem.limits, Corridor.of(problem.limits)
    region, lot = Region.of(limits, corridor), limits.lot
    if holes:
        stretches = [
            (row, start, min(start + lot * rng.randrange(12), high))
            for row, low, high in zip(*region, strict=True)
            for start in range(low, high + 1, 15 * lot)
        ]
        region = Region(*np.array(stretches).T)
    lots = spacing or rng.choice([1, 2, 3, 7, rng.randint(1, limits.whole_lots + 1)])
    scattered = rng.choice([0, 1])
    anchor = [0] + [scattered * rng.randrange(lots) for _ in range(problem.steps - 1)]
    lattice = region.lattice(lot * np.array(anchor), lot * lots)
    margins = rng.choice([0, 1e-3, 0.1]) * problem.prices * [rng.gauss(0, 1) for _ in anchor]
    dominant = rng.choice([first_dominant_step(problem), problem.steps])
    return lattice, terms_of(problem, lattice, corridor, margins, dominant)


def points_in_row(lattice, row):
    runs = range(lattice.run_at[row], lattice.run_at[row + 1])
    points = [j for run in runs for j in range(lattice.run_first[run], lattice.run_stop[run])]
    return np.array(points, np.int64)
