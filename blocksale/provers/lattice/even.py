"""The permanent impact of trades that are worked evenly, as a charge on each state.

With R(y) the integral of g from y to N, it is c_1 R(0) less the sum of (c_t - c_{t+1}) R(y_t).
"""

import numpy as np

from blocksale.model.arrays import Floats, runs
from blocksale.model.problem import Problem
from blocksale.provers.lattice.kernels.types import Lattice


def has_charges(problem: Problem) -> bool:
    return problem.is_even and bool((problem.depths != problem.depths[0]).any())


def price_of_the_constant(problem: Problem) -> float:
    """c_1 R(0), for each share."""
    mean = problem.curve.mean(np.zeros(1), np.full(1, float(problem.quantity)))
    return float(problem.depths[0] * mean[0])


def size_of_charges(problem: Problem, cell: float) -> float:
    """With the constant's, times a count of roundings."""
    if not problem.is_even:
        return 0.0
    depths = float(problem.depths[0] + np.abs(np.diff(problem.depths)).sum())
    return (64 + len(problem.curve.knots)) * depths * problem.final_g * (problem.quantity + cell)


def charges(problem: Problem, lattice: Lattice, first_row: int, stop_row: int) -> Floats:
    """For the states of these rows. Outside the block, g keeps its value at the nearer end."""
    places = np.arange(lattice.run_at[first_row], lattice.run_at[stop_row])
    sizes = lattice.run_stop[places] - lattice.run_first[places]
    rows = (lattice.run_at.searchsorted(places, "right") - 1).repeat(sizes)
    j = runs(lattice.run_first[places], sizes)
    done = (lattice.anchor[rows] + lattice.spacing * j).astype(np.float64)

    curve, quantity = problem.curve, float(problem.quantity)
    inside = np.clip(done, 0, quantity)
    to_come = (quantity - inside) * curve.mean(inside, np.full(len(done), quantity))
    to_come += (inside - done) * curve.at(inside)
    falls = problem.depths[rows - 1] - problem.depths[rows]
    charged: Floats = -falls * to_come
    if lattice.spacing > problem.limits.lot:
        charged -= np.maximum(falls, 0) * lowering(problem, lattice, done)
    return charged


def lowering(problem: Problem, lattice: Lattice, done: Floats) -> Floats:
    """Across a cell, G's chord is over G by at most a quarter of its width times the rise of g."""
    before = np.clip(done - lattice.spacing, 0, problem.quantity)
    after = np.clip(done + lattice.spacing, 0, problem.quantity)
    return np.asarray(lattice.spacing * (problem.curve.at(after) - problem.curve.at(before)) / 4)
