"""What the Lagrangian bound and the interior-point method need to know of g.

With G the integral of g, the Bregman divergence of a trade from m to y is

    D(m, y) = g(y) (y - m) - G(y) + G(m)

It is what the trade pays for getting its last share's price on all of them, and is never negative.
"""

import numpy as np

from blocksale.model.arrays import Floats, Ints
from blocksale.model.curve import POWER, TABLE, Curve
from blocksale.model.problem import Problem


class SmoothShape:
    """A g that is concave throughout, or convex throughout."""

    roundings = 0  # of N g(N), in `most_divergence`; beyond those of its own size
    cells = np.zeros((0, 4))

    def __init__(self, curve: Curve) -> None:
        self.curve, self.at, self.slope = curve, curve.at, curve.slope
        self.divergence_is_convex = curve.kind == POWER and curve.exponent <= 1

    def most_divergence(self, start: Floats, end: Floats) -> Floats:
        """At least D: an integral of g lies between its trapezoid and its midpoint rule."""
        g, trades = self.at(end), end - start
        by_trapezoid = trades * (g - self.at(start)) / 2
        return np.maximum(by_trapezoid, trades * (g - self.at((start + end) / 2)))

    def least_slope(self, low: Ints, high: Ints) -> Floats:
        return self.slope((low if self.curve.kind == POWER else high).astype(np.float64))


class TableShape:
    """A table, as cells that each hold their right end.

    Only whole lots matter. So a steep cell that is one lot wide becomes a jump at its left end, and
    a trade that starts there has no divergence.
    """

    divergence_is_convex = False

    def __init__(self, curve: Curve, lot: int, quantity: int) -> None:
        self.curve = on_whole_lots(curve, lot, quantity)
        self.knots, levels = self.curve.knots, self.curve.levels
        widths = np.diff(self.knots)
        slopes = np.diff(levels) / widths
        neighbours = np.maximum(np.append(0, slopes[:-1]), np.append(slopes[1:], 0))
        self.jumps = (widths <= lot) & (slopes > neighbours)
        self.slopes = np.where(self.jumps, 0, slopes)
        self.levels = np.where(self.jumps, levels[1:], levels[:-1])
        self.cells = np.column_stack((self.knots[:-1], self.knots[1:], self.levels, self.slopes))
        self._areas = np.append(0, np.cumsum(widths * (self.levels + self.slopes * widths / 2)))
        self.roundings = 16 + len(widths)
        self._least_slopes = [self.slopes]  # over 1, 2, 4, ... cells from each
        while (span := 1 << len(self._least_slopes) - 1) < len(slopes):
            least = self._least_slopes[-1]
            self._least_slopes.append(np.minimum(least, np.roll(least, -span)))

    def cell_of(self, done: Floats | Ints) -> Ints:
        return np.searchsorted(self.knots[1:-1], done)

    def at(self, done: Floats) -> Floats:
        cell = self.cell_of(done)
        return self.levels[cell] + self.slopes[cell] * (done - self.knots[cell])

    def most_divergence(self, start: Floats, end: Floats) -> Floats:
        return self.at(end) * (end - start) - self._area(end) + self._area(start)

    def least_slope(self, low: Ints, high: Ints) -> Floats:
        first, last = self.cell_of(low), self.cell_of(high)
        level = np.log2(last - first + 1).astype(np.int64)
        least = np.array(self._least_slopes)
        return np.asarray(np.minimum(least[level, first], least[level, last + 1 - (1 << level)]))

    def _area(self, done: Floats) -> Floats:
        cell = self.cell_of(done)
        inside = done - self.knots[cell]
        mean_level = self.levels[cell] + self.slopes[cell] * inside / 2
        return np.asarray(self._areas[cell] + inside * mean_level)


class EvenShape:
    """Any g, where trades are worked evenly. They pay no D, and g matters between whole lots."""

    def __init__(self, curve: Curve) -> None:
        self.curve, self.at = curve, curve.at
        self.roundings = 64 + len(curve.knots)
        knots = curve.knots - curve.already_sold
        slopes = np.diff(curve.levels) / np.diff(curve.knots)
        self.cells = np.column_stack((knots[:-1], knots[1:], curve.levels[:-1], slopes))

    def most_divergence(self, start: Floats, end: Floats) -> Floats:
        mean = self.curve.mean(np.minimum(start, end), np.maximum(start, end))
        return (self.at(end) - mean) * (end - start)


Shape = SmoothShape | TableShape | EvenShape


def shape_of(problem: Problem) -> Shape:
    if problem.is_even:
        return EvenShape(problem.curve)
    if problem.curve.kind == TABLE:
        return TableShape(problem.curve, problem.limits.lot, problem.quantity)
    return SmoothShape(problem.curve)


def on_whole_lots(curve: Curve, lot: int, quantity: int) -> Curve:
    """A table with the same g wherever a trade can end, whose knots are all such places."""
    lots = (curve.knots - curve.already_sold) / lot
    knots = np.concatenate((np.floor(lots) * lot, np.ceil(lots) * lot, [0, quantity]))
    knots = np.unique(np.clip(knots, 0, quantity))
    return Curve(TABLE, 0.0, knots=knots, levels=np.maximum.accumulate(curve.at(knots)))
