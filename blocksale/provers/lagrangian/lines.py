"""Straight lines above every term that ties one step to another.

With G the integral of g, and D the bend of `model/shapes.py`, the lasting impact is

    a constant  +  sum of (c_t - c_{t+1}) G(y_t)  +  sum of c_t D(y_{t-1}, y_t)

A convex cost lies above its tangent at the point. A concave one, which is G where c rises, lies
above its chord across the corridor. docs/method.md has the proof.
"""

from typing import NamedTuple

import numpy as np

from blocksale.continuous.interior import Point
from blocksale.model.arrays import Floats, dot
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.shapes import Shape
from blocksale.provers import UNIT_ROUNDOFF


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
    rises = np.append(np.diff(depths), 0)

    # Each line gives slopes in the totals, and `lost`: how far over its term it is at the point.
    by_start, by_end, lost = bend_planes(shape, totals, levels, corridor)
    slopes = [depths * by_start, -depths * by_end, rises * g, 2 * risk * (quantity - done)]
    lost = depths * lost
    if point.pulls.any():
        slopes.append(point.pulls)
        lost -= point.pulls * np.where(point.pulls > 0, to_low, to_high)
    if (rises > 0).any():
        chord_slopes, heights = chords(shape, done, corridor)
        slopes.append(np.maximum(rises, 0) * chord_slopes)
        lost += np.maximum(rises, 0) * heights

    later = np.append(np.sum(slopes, axis=0)[-2::-1].cumsum()[::-1], 0)  # the last total is N
    margins = problem.net_prices - slopes[0] + later
    charge = float((risk * (quantity - done) ** 2).sum())
    value = float(((problem.net_prices - depths * g) * trades + lost).sum()) - charge

    final_g, reach = float(g[-1]), np.maximum(np.abs(to_low), np.abs(to_high))
    prices = np.abs(problem.net_prices) + np.abs(margins) + depths * final_g
    sizes = quantity * prices.max() + charge + np.abs(lost).sum()
    sizes += dot(np.abs(slopes).sum(axis=0) + np.abs(later) + np.abs(rises) * final_g, reach) / 4
    bends = shape.bend_roundings * final_g * quantity * (depths + 2 * np.abs(rises)).sum()
    return Lines(value + UNIT_ROUNDOFF * float(64 * sizes + bends), margins, trades)


def bend_planes(
    shape: Shape, totals: Floats, levels: Floats, corridor: Corridor
) -> tuple[Floats, Floats, Floats]:
    """A plane under each step's D: how it falls with y_{t-1} and rises with y_t, and its loss.

    That is D's tangent where D is convex. Elsewhere D is at least x^2 / 2 times the least slope
    of g, and it is the tangent of that.
    """
    trades, done = np.diff(totals), totals[1:]
    if shape.bend_is_convex:
        return np.diff(levels), shape.curve.slope(done) * trades, np.zeros(len(trades))
    slopes = trades * shape.least_slope(corridor.before.low, corridor.high)
    return slopes, slopes, shape.most_bend(totals[:-1], done) - slopes * trades / 2


def chords(shape: Shape, done: Floats, corridor: Corridor) -> tuple[Floats, Floats]:
    """Across the corridor, a line over G less its tangent: its slope, and its height at `done`."""
    low, high = corridor.low.astype(np.float64), corridor.high.astype(np.float64)
    at_low, at_high = shape.most_bend(low, done), shape.most_bend(high, done)
    slopes = (at_high - at_low) / np.maximum(high - low, 1)
    return slopes, at_low + slopes * (done - low)
