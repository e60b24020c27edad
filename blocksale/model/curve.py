"""A calibrated penalty g, as plain numbers that kernels can take."""

from typing import NamedTuple

import numpy as np

from blocksale.model.arrays import Floats, Ints

RATIONAL, SQRT, ARCTAN, POWER, TABLE = range(5)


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
