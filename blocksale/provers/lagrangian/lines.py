"""Straight lines under every cost that ties one step to another, with one function for each.

With G the integral of g, and D the Bregman divergence of `model/shapes.py`, permanent impact is

    a constant  +  sum of (c_t - c_{t+1}) G(y_t)  +  sum of c_t D(y_{t-1}, y_t)

Trades that are worked evenly pay no D. A convex cost lies above its tangent at the point. A concave
one, which is G where c rises, lies above its chord across the corridor. See docs/method.md.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from blocksale.continuous.interior import Point
from blocksale.model.arrays import UNIT_ROUNDOFF, Floats, dot
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.shapes import EvenShape, Shape, SmoothShape, TableShape


class Lines(NamedTuple):
    """In the corridor, f(x) <= value + sum of margins_t (x_t - trades_t) - sum of phi_t(x_t)."""

    value: float  # its allowance for rounding included
    margins: Floats
    trades: Floats


class _Line(NamedTuple):
    """Under a cost: its heights at the point, and its slopes by each total and by each trade."""

    heights: Floats
    by_total: Floats
    by_trade: Floats | None = None
    size: float = 0.0  # of what cancelled on the way to it, times a count of roundings


class _Place(NamedTuple):
    """The point at which the lines touch."""

    before: Floats
    after: Floats
    trades: Floats
    corridor: Corridor
    reach: Floats  # how far each total can be from the point's


def linearise(problem: Problem, shape: Shape, point: Point, corridor: Corridor) -> Lines:
    totals = np.zeros(problem.steps + 1)
    totals[1:] = np.minimum(np.maximum(point.trades, 1e-9).cumsum(), problem.quantity)
    totals[-1] = problem.quantity
    before, after = totals[:-1], totals[1:]
    reach = np.maximum(after - corridor.low, corridor.high - after)
    at = _Place(before, after, after - before, corridor, reach)
    lines = [*_permanent_impact(problem, shape, at), _risk(problem, at)]
    if point.multipliers.any():
        lines.append(_milestones(point.multipliers, at))

    heights = np.array([line.heights for line in lines])
    by_total = np.array([line.by_total for line in lines])
    by_total[:, -1] = 0  # the last total is N
    from_here = by_total.sum(axis=0)[::-1].cumsum()[::-1]  # a trade raises all later totals
    margins = problem.net_prices - from_here
    for line in lines:
        if line.by_trade is not None:
            margins -= line.by_trade
    value = float((problem.net_prices * at.trades - heights.sum(axis=0)).sum())

    prices = np.abs(problem.net_prices) + np.abs(margins) + problem.depths * problem.final_g
    size = problem.quantity * prices.max() + np.abs(heights).sum()
    size += dot(np.abs(by_total).sum(axis=0) + np.abs(from_here), reach) / 4
    allowance = UNIT_ROUNDOFF * float(64 * size + sum(line.size for line in lines))
    return Lines(value + allowance, margins, at.trades)


def _permanent_impact(problem: Problem, shape: Shape, at: _Place) -> Iterator[_Line]:
    """The first line has the whole cost at the point, and the others what they give up there."""
    depths = problem.depths
    g = shape.at(at.after)
    falls = np.zeros(problem.steps)
    falls[:-1] = depths[:-1] - depths[1:]
    weights = depths.sum() + 2 * np.abs(falls).sum()
    size = float(shape.roundings * problem.final_g * problem.quantity * weights)
    if isinstance(shape, EvenShape):
        paid = shape.curve.mean(at.before, at.after)
        yield _Line(depths * paid * at.trades, falls * g, size=size)
    else:
        yield _Line(depths * g * at.trades, falls * g, size=size)
        yield _divergence(depths, shape, at, g)
    if falls.min() < 0:
        rises = np.maximum(-falls, 0)
        slopes, heights = chords(shape, at.after, at.corridor)
        size = 16 * problem.final_g * dot(rises, at.reach)
        yield _Line(-rises * heights, -rises * slopes, size=size)


def _divergence(depths: Floats, shape: SmoothShape | TableShape, at: _Place, g: Floats) -> _Line:
    """D's tangent where D is convex. Elsewhere, that of x^2 / 2 times the least slope of g."""
    if isinstance(shape, SmoothShape) and shape.divergence_is_convex:
        by_trade = g - shape.at(at.before)
        by_total = shape.slope(at.after) * at.trades - by_trade
        size = 16 * dot(depths * np.abs(by_trade), at.reach)
        return _Line(np.zeros(len(g)), depths * by_total, depths * by_trade, size)
    by_trade = at.trades * shape.least_slope(at.corridor.before.low, at.corridor.high)
    given_up = shape.most_divergence(at.before, at.after) - by_trade * at.trades / 2
    return _Line(-depths * given_up, np.zeros(len(g)), depths * by_trade)


def chords(shape: Shape, done: Floats, corridor: Corridor) -> tuple[Floats, Floats]:
    """Across the corridor, a line over G less its tangent: its slope, and its height at `done`."""
    low = corridor.low.astype(np.float64)
    high = corridor.high.astype(np.float64)
    at_low = shape.most_divergence(low, done)
    at_high = shape.most_divergence(high, done)
    slopes = (at_high - at_low) / np.maximum(high - low, 1)
    return slopes, at_low + slopes * (done - low)


def _risk(problem: Problem, at: _Place) -> _Line:
    left = problem.quantity - at.after
    half_slopes = problem.risk_weights * left
    return _Line(half_slopes * left, -2 * half_slopes)


def _milestones(multipliers: Floats, at: _Place) -> _Line:
    """A multiplier times the distance past that end of the corridor, which is never over 0."""
    ends = np.where(multipliers > 0, at.corridor.low, at.corridor.high)
    return _Line(multipliers * (ends - at.after), -multipliers)
