"""The risk that orders share, which is all that ties a basket together."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from blocksale.model.arrays import Floats, dot

_MOST_PRODUCTS = 200


class FactorRisk(NamedTuple):
    """The sum of the squares of the factors' exposures, which are linear in the shares left."""

    loadings: Floats  # for each order and factor
    deviations: Floats  # for each order and step: of one share's value, signed by the side
    is_even: bool

    def exposures(self, left: Floats) -> Floats:
        """`left` has the shares left before each step, and after the last.

        Worked evenly, a mean square (a^2 + a b + b^2) / 3 is ((a + b) / 2)^2 + (a - b)^2 / 12.
        """
        before = left[:, :-1]
        after = left[:, 1:]
        if not self.is_even:
            return self.loadings.T @ (self.deviations * after)
        both = np.array([(before + after) / 2, (before - after) / math.sqrt(12)])
        return np.asarray(self.loadings.T @ (self.deviations * both))

    def transposed(self, exposures: Floats) -> Floats:
        """The transpose of `exposures`, for the shares left after each step."""
        by_holding = self.deviations * (self.loadings @ exposures)
        if not self.is_even:
            return by_holding
        by_mean = by_holding[0] / 2
        by_trade = by_holding[1] / math.sqrt(12)
        by_left: Floats = by_mean - by_trade
        by_left[:, :-1] += (by_mean + by_trade)[:, 1:]
        return by_left


def conjugate_gradients(
    product: Callable[[Floats], Floats], wanted: Floats, enough: float
) -> Floats:
    """The u at which `u + product(u)` is `wanted`, but for a residual whose square is `enough`."""
    found = np.zeros_like(wanted)
    residual = direction = wanted
    size = dot(residual, residual)
    for _ in range(_MOST_PRODUCTS):
        if not size > enough:
            break
        image = direction + product(direction)
        length = size / dot(direction, image)
        found += length * direction
        residual = residual - length * image
        last_size, size = size, dot(residual, residual)
        direction = residual + size / last_size * direction
    return found
