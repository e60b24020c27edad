"""g, the shape of the permanent impact, as plain numbers that kernels can take."""

from functools import cache
from typing import NamedTuple

import numpy as np

from blocksale.model.arrays import Floats, Ints, Trades

RATIONAL, SQRT, ARCTAN, POWER, TABLE = range(5)
_GAUSS_NODES = 12


class Curve(NamedTuple):
    """g as a function of the shares sold in this request."""

    kind: int
    already_sold: float
    eta: float = 1.0
    height: float = 1.0
    exponent: float = 1.0
    knots: Floats = np.zeros(0)
    levels: Floats = np.zeros(0)

    def at(self, sold: Floats | Ints | float) -> Floats:
        z = self.eta * (self.already_sold + np.asarray(sold, dtype=np.float64))
        if self.kind == RATIONAL:
            return z / (1 + z)
        if self.kind == SQRT:
            return np.asarray(z / (1 + np.sqrt(1 + z)) ** 2)
        if self.kind == ARCTAN:
            return np.asarray(2 / np.pi * np.arctan(z))
        if self.kind == POWER:
            return self.height * z**self.exponent
        return np.asarray(np.interp(z, self.knots, self.levels))

    def slope(self, sold: Floats) -> Floats:
        """dg/dy, from the left at a table's knot. `sold` must be positive."""
        z = self.eta * (self.already_sold + sold)
        if self.kind == RATIONAL:
            return self.eta / (1 + z) ** 2
        if self.kind == SQRT:
            root = np.sqrt(1 + z)
            return np.asarray(self.eta / (root * (1 + root) ** 2))
        if self.kind == ARCTAN:
            return 2 / np.pi * self.eta / (1 + z * z)
        if self.kind == POWER:
            return self.eta * self.height * self.exponent * z ** (self.exponent - 1)
        slopes = np.diff(self.levels) / np.diff(self.knots)
        return np.asarray(slopes[np.minimum(np.searchsorted(self.knots, z), len(slopes)) - 1])

    def mean(self, start: Floats, end: Floats) -> Floats:
        """The mean of g between two totals, which is g itself where they are equal.

        A difference of two integrals from 0 would lose the digits of a small trade.
        """
        if self.kind == TABLE:
            return self._mean_of_table(start, end)
        low, width = self.eta * (self.already_sold + start), self.eta * (end - start)
        if self.kind == POWER:
            return self.height * mean_power(low + width, width, self.exponent)
        nodes, weights = _gauss_rule()
        levels = self.at(start + np.multiply.outer(nodes, end - start))
        means = (levels.T * weights).T.sum(axis=0)
        # Gauss's rule is exact to the last digit unless the trade is wide, and then none cancel.
        wide = width > (1 + low) / 2
        low, width = low[wide], width[wide]
        means[wide] = (self._integral(low + width) - self._integral(low)) / width
        return np.asarray(means)

    def _integral(self, z: Floats) -> Floats:
        """Of one of the paper's curves, from 0 to z."""
        if self.kind == RATIONAL:
            return z - np.log1p(z)
        if self.kind == SQRT:
            rise = z / (1 + np.sqrt(1 + z))
            return np.asarray(rise * (rise - 2) + 4 * np.log1p(rise / 2))
        return np.asarray(2 / np.pi * (z * np.arctan(z) - np.log1p(z * z) / 2))

    def _mean_of_table(self, start: Floats, end: Floats) -> Floats:
        """The whole cells that a trade spans, and the part of a cell at each of its ends."""
        means = self.at((start + end) / 2)
        knots, levels = self.knots[1:], self.levels[1:]
        first, last = knots.searchsorted(start, "right"), knots.searchsorted(end) - 1
        spans = first <= last
        start, end, first, last = start[spans], end[spans], first[spans], last[spans]
        areas = np.append(0, np.cumsum(np.diff(knots) * (levels[:-1] + levels[1:]) / 2))
        head = (knots[first] - start) * (self.at(start) + levels[first]) / 2
        tail = (end - knots[last]) * (levels[last] + self.at(end)) / 2
        means[spans] = (head + (areas[last] - areas[first]) + tail) / (end - start)
        return means


def mean_power(high: Floats, width: Trades, exponent: float) -> Floats:
    """The mean of u ** exponent for u from `high - width` to `high`."""
    with np.errstate(divide="ignore", invalid="ignore"):
        part = np.minimum(width / high, 1)
        share = -np.expm1((1 + exponent) * np.log1p(-part)) / ((1 + exponent) * part)
    return np.asarray(high**exponent * np.where(part > 0, share, 1))


@cache
def _gauss_rule() -> tuple[Floats, Floats]:
    """Nodes from 0 to 1, and weights that add up to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_NODES)
    return (nodes + 1) / 2, weights / 2
