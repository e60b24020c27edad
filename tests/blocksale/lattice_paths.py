"""Ways to force the rare paths of the proof for orders with costs, for `rare_paths.py`."""

from unittest.mock import patch

import numpy as np

from blocksale.continuous import interior
from blocksale.model.corridor import Corridor
from blocksale.provers import certified
from blocksale.provers.lattice import bounds as lattice
from blocksale.provers.lattice import levels as lattice_levels
from blocksale.provers.lattice import sweep as lattice_sweep


def _many_lattices(rng):
    yield patch.object(lattice, "_TRADES_IN_AN_OPEN_ROW", rng.choice([0, 20]))
    yield patch.object(lattice_levels, "_FEW_STATES", 1)
    yield patch.object(lattice_levels, "_FEW_IN_A_ROW", 2)
    yield patch.object(lattice_levels, "_MANY_IN_A_ROW", 2)
    yield patch.object(lattice_sweep, "_STATES_PER_CHUNK", 0)


def _no_first_stage(_):
    def whole_corridor(run, *_):
        yield from ()
        return Corridor.of(run.problem.limits)

    yield patch.object(certified, "lagrangian_bounds", whole_corridor)


def _poor_guide(rng):
    """No bound needs the interior point or the anchor to be right."""

    def any_anchor(problem, *_):
        lots = [0] + [rng.randrange(1000) for _ in range(problem.steps - 1)]
        return np.array(lots) * problem.limits.lot

    yield patch.object(interior, "_ROUNDS", rng.choice([0, 1, 3]))
    yield patch.object(lattice, "anchor_for", any_anchor)


LATTICE_PATHS = {
    "many lattices": _many_lattices,
    "no first stage": _no_first_stage,
    "a poor guide": _poor_guide,
}
