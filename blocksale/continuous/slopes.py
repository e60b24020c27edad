"""The derivatives of the objective, without the cost of speed and the fee."""

from typing import NamedTuple

import numpy as np

from blocksale.model.arrays import Floats, Ints
from blocksale.model.problem import Problem
from blocksale.model.shapes import SmoothShape, TableShape


class Slopes(NamedTuple):
    """A sum of terms in the trades x and the totals y: its gradient, and minus its Hessian."""

    by_trade: Floats
    by_total: Floats
    trade_stiffness: Floats
    total_stiffness: Floats


def smooth_slopes(problem: Problem, shape: SmoothShape, trades: Floats, done: Floats) -> Slopes:
    slope = shape.slope(done)
    return _slopes(problem, trades, done, shape.at(done), slope, slope * shape.slope_growth(done))


def slopes_in_cells(
    problem: Problem, shape: TableShape, cells: Ints, trades: Floats, done: Floats
) -> Slopes:
    """For a table, where each total keeps to its cell."""
    slope = shape.slopes[cells]
    g = shape.levels[cells] + slope * (done - shape.knots[cells])
    return _slopes(problem, trades, done, g, slope, 0.0)


def slopes_with_bends(
    problem: Problem, shape: TableShape, bends: Floats, trades: Floats, done: Floats
) -> Slopes:
    """For a table, where each trade's bend is taken to cost `bends * x^2 / 2`."""
    risk = 2 * problem.risk_weights
    by_total = risk * (problem.quantity - done)
    by_total[:-1] += np.diff(problem.depths) * shape.at(done[:-1])
    return Slopes(problem.net_prices - bends * trades, by_total, bends, risk)


def _slopes(
    problem: Problem,
    trades: Floats,
    done: Floats,
    g: Floats,
    slope: Floats,
    curvature: Floats | float,
) -> Slopes:
    """Of the sum of (p - c g(y)) x - rho (N - y)^2, from g and its first two derivatives."""
    steepness, risk = problem.depths * slope, 2 * problem.risk_weights
    stiffness = steepness + problem.depths * curvature * trades + risk
    stiffness[:-1] -= steepness[1:]
    by_total = risk * (problem.quantity - done) - steepness * trades
    return Slopes(problem.net_prices - problem.depths * g, by_total, steepness, stiffness)
