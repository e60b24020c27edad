"""Straight lines under every cost that ties one step to another.

With G the integral of g, and D the Bregman divergence of `model/shapes.py`, permanent impact is

    a constant  +  sum of (c_t - c_{t+1}) G(y_t)  +  sum of c_t D(y_{t-1}, y_t)

Trades that are worked evenly pay no D. A convex cost lies above its tangent at the point. A concave
one, which is G where c rises, lies above its chord across the corridor. See docs/method.md.
"""

from typing import NamedTuple

import numpy as np

from blocksale.compiling import inlined, kernel
from blocksale.continuous.interior import Point
from blocksale.model.arrays import UNIT_ROUNDOFF, Floats, has_any
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.shapes import EvenShape, Shape, SmoothShape


class Lines(NamedTuple):
    """In the corridor, f(x) <= value + sum of margins_t (x_t - trades_t) - sum of phi_t(x_t)."""

    value: float  # its allowance for rounding included
    margins: Floats
    trades: Floats


class _Permanent(NamedTuple):
    """What the lines need of g at each step of the point, for each unit of c."""

    g: Floats  # after the trade
    paid: Floats  # by the trade, less what the plane under D gives up
    by_trade: Floats  # that plane's slopes
    by_total: Floats
    chord_slopes: Floats  # of the chord over G, less G's tangent
    chord_heights: Floats


def linearise(problem: Problem, shape: Shape, point: Point, corridor: Corridor) -> Lines:
    totals = np.zeros(problem.steps + 1)
    np.minimum(np.maximum(point.trades, 1e-9).cumsum(), problem.quantity, out=totals[1:])
    np.maximum(totals[1:], corridor.low, out=totals[1:])  # which ends at N
    trades = totals[1:] - totals[:-1]
    permanent = _permanent_impact(problem, shape, totals, trades, corridor)
    earned, margins = np.empty(problem.steps), np.empty(problem.steps)
    weights = problem.net_prices, problem.depths, problem.risk_weights, point.multipliers
    size = _add_up(*weights, permanent, totals, corridor, shape.roundings, earned, margins)
    return Lines(float(earned.sum()) + UNIT_ROUNDOFF * size, margins, trades)


def _permanent_impact(
    problem: Problem, shape: Shape, totals: Floats, trades: Floats, corridor: Corridor
) -> _Permanent:
    before, after = totals[:-1], totals[1:]
    levels = shape.at(totals)
    g = levels[1:]
    by_trade = by_total = chord_slopes = chord_heights = np.zeros(problem.steps)
    if isinstance(shape, EvenShape):
        paid = trades * shape.curve.mean(before, after)
    elif isinstance(shape, SmoothShape) and shape.divergence_is_convex:  # D's own tangent
        paid = trades * g
        by_trade = g - levels[:-1]
        by_total = trades * shape.slope(after) - by_trade
    else:  # the tangent of x^2 / 2 times the least slope of g
        by_trade = trades * shape.least_slope(corridor.before.low, corridor.high)
        paid = trades * (g + by_trade / 2) - shape.most_divergence(before, after)
    if has_any(problem.depths[1:] > problem.depths[:-1]):
        chord_slopes, chord_heights = chords(shape, after, corridor)
    return _Permanent(g, paid, by_trade, by_total, chord_slopes, chord_heights)


def chords(shape: Shape, done: Floats, corridor: Corridor) -> tuple[Floats, Floats]:
    """Across the corridor, a line over G less its tangent: its slope, and its height at `done`."""
    low = corridor.low.astype(np.float64)
    high = corridor.high.astype(np.float64)
    at_low = shape.most_divergence(low, done)
    at_high = shape.most_divergence(high, done)
    slopes = (at_high - at_low) / np.maximum(high - low, 1)
    return slopes, at_low + slopes * (done - low)


@kernel
def _add_up(
    prices: Floats,
    depths: Floats,
    risk_weights: Floats,
    multipliers: Floats,
    permanent: _Permanent,
    totals: Floats,
    corridor: Corridor,
    roundings: int,
    earned: Floats,
    margins: Floats,
) -> float:
    """Set what each step earns at the point, and its margin.

    Returns the sizes of the terms, each times a count of its roundings.
    """
    last = len(prices) - 1
    quantity = totals[last + 1]
    final_g = permanent.g[last]
    later = 0.0  # a trade raises its own total and all later ones
    dearest = 0.0
    size = 0.0
    for t in range(last, -1, -1):
        done = totals[t + 1]
        fall = depths[t] - depths[t + 1] if t < last else 0.0
        # Each line has a height at the point, and a slope by the total.
        impact = _impact_line(permanent, t, depths[t], fall)
        risk = _risk_line(risk_weights[t], quantity - done)
        milestone = _milestone_line(multipliers[t], corridor, t, done)
        if t < last:  # the last total is N
            later += impact[1] + risk[1] + milestone[1]
        earned[t] = prices[t] * (done - totals[t]) - (impact[0] + risk[0] + milestone[0])
        margins[t] = prices[t] - depths[t] * permanent.by_trade[t] - later

        reach = max(done - corridor.low[t], corridor.high[t] - done)
        slopes = abs(impact[1]) + abs(risk[1]) + abs(milestone[1]) + abs(later)
        slopes += depths[t] * permanent.by_trade[t] + 2 * abs(fall) * final_g
        size += 64 * (abs(impact[0]) + risk[0] + abs(milestone[0])) + 16 * slopes * reach
        size += roundings * final_g * quantity * (depths[t] + 2 * abs(fall))
        dearest = max(dearest, abs(prices[t]) + abs(margins[t]) + depths[t] * final_g)
    return float(size + 64 * quantity * dearest)


@inlined
def _impact_line(permanent: _Permanent, t: int, depth: float, fall: float) -> tuple[float, float]:
    rise = max(-fall, 0.0)
    height = depth * permanent.paid[t] - rise * permanent.chord_heights[t]
    slope = depth * permanent.by_total[t] + fall * permanent.g[t]
    return height, slope - rise * permanent.chord_slopes[t]


@inlined
def _risk_line(weight: float, left: float) -> tuple[float, float]:
    return weight * left**2, -2 * weight * left


@inlined
def _milestone_line(
    multiplier: float, corridor: Corridor, t: int, done: float
) -> tuple[float, float]:
    """The multiplier times the distance past that end of the corridor, which is never over 0."""
    end = corridor.low[t] if multiplier > 0 else corridor.high[t]
    return multiplier * (end - done), -multiplier
