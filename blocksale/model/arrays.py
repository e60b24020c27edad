"""Names for the array types, and sums and running figures over them."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indexes = NDArray[np.int32]
Flags = NDArray[np.bool_]


def dot(first: Floats, second: Floats) -> float:
    """The sum of products. `@` would wake BLAS's threads, which take every core and longer."""
    return float(np.einsum("i,i", first.ravel(), second.ravel()))


def running_total(values: Ints) -> Ints:
    """The sum before each step, and after the last."""
    totals = np.zeros(len(values) + 1, np.int64)
    np.add.accumulate(values, out=totals[1:])
    return totals


def most_from_here(values: Ints) -> Ints:
    return np.maximum.accumulate(values[::-1])[::-1]


def least_from_here(values: Ints) -> Ints:
    return np.minimum.accumulate(values[::-1])[::-1]
