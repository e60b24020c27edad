"""Straight lines above every term that ties one step to another.

With G the integral of g, and D the bend of `model/shapes.py`, the lasting impact is

    a constant  +  sum of (c_t - c_{t+1}) G(y_t)  +  sum of c_t D(y_{t-1}, y_t)

A convex cost lies above its tangent at the point. A concave one, which is G where c rises, lies
above its chord across the corridor. docs/method.md has the proof.
"""

from typing import NamedTuple

import numpy as np

from blocksale.bounds import UNIT_ROUNDOFF
from blocksale.engine.interior import Point
from blocksale.model.arrays import Floats
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.shapes import Shape


class Lines(NamedTuple):
    """In the corridor, f(x) <= value + sum of margins_t (x_t - trades_t) - sum of phi_t(x_t)."""

    value: float  # its allowance for rounding included
    margins: Floats
    trades: Floats


def linearise(problem: Problem, shape: Shape, point: Point, corridor: Corridor) -> Lines:
    quantity, depths, risk = problem.quantity, problem.depths, problem.risk_weights
    totals = np.append(0, np.minimum(np.maximum(point.trades, 1e-9).cumsum(), quantity))
    totals[-1] = quantity
    levels, trades, done = shape.at(totals), np.diff(totals), totals[1:]
    g, to_low, to_high = levels[1:], corridor.low - done, corridor.high - done

    if shape.bend_is_convex:
        by_start, lost = np.diff(levels), 0.0
        by_total = depths * (by_start - shape.curve.slope(done) * trades)
    else:
        by_start = trades * shape.least_slope(corridor.before.low, corridor.high)
        lost = float(depths @ (shape.most_bend(totals[:-1], done) - by_start * trades / 2))
        by_total = np.zeros(problem.steps)

    rises = np.append(np.diff(depths), 0)
    by_total += rises * g + 2 * risk * (quantity - done) + point.pulls
    lost -= float(np.maximum(point.pulls, 0) @ to_low + np.minimum(point.pulls, 0) @ to_high)
    if (rises > 0).any():
        slopes, heights = chords(shape, done, corridor)
        by_total += np.maximum(rises, 0) * slopes
        lost += float(np.maximum(rises, 0) @ heights)

    by_total[-1] = 0.0  # the last total is N
    later = by_total[::-1].cumsum()[::-1]
    margins = problem.net_prices - depths * by_start + later
    charge = float((risk * (quantity - done) ** 2).sum())
    value = float(((problem.net_prices - depths * g) * trades).sum()) - charge + lost

    reach, final_g = np.maximum(np.abs(to_low), np.abs(to_high)), float(levels[-1])
    by_share = (2 * depths + rises) * final_g + np.abs(later) + np.abs(point.pulls)
    sizes = np.abs(problem.net_prices) + np.abs(margins) + depths * final_g
    error = 64 * (quantity * float(sizes.max()) + charge) + (64 + problem.steps) * abs(lost)
    error += 16 * float((by_share + 2 * risk * quantity) @ reach)
    if not shape.bend_is_convex:
        error += 16 * float((2 * depths + rises) @ done) * final_g
    return Lines(value + UNIT_ROUNDOFF * error, margins, trades)


def chords(shape: Shape, done: Floats, corridor: Corridor) -> tuple[Floats, Floats]:
    """Across the corridor, a line over G less its tangent: its slope, and its height at `done`."""
    low, high = corridor.low.astype(np.float64), corridor.high.astype(np.float64)
    at_low, at_high = shape.most_bend(low, done), shape.most_bend(high, done)
    slopes = (at_high - at_low) / np.maximum(high - low, 1)
    return slopes, at_low + slopes * (done - low)
