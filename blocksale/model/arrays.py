"""Names for the array types, and sums and running figures over them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indexes = NDArray[np.int32]
Flags = NDArray[np.bool_]
Trades = Ints | Floats  # the shares of each step, whole or not

UNIT_ROUNDOFF = 2.0**-53


def dot(first: Floats, second: Floats) -> float:
    """The sum of products. `@` would wake BLAS's threads, which take every core and longer."""
    return float(np.einsum("i,i", first.ravel(), second.ravel()))


def has_any(values: NDArray[Any]) -> bool:
    """As `values.any()`, which takes three times as long over a day's steps."""
    return bool(np.count_nonzero(values))


def end_to_end(arrays: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """One alone is not copied."""
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def running_total(values: Ints) -> Ints:
    """The sum before each step, and after the last."""
    totals = np.zeros(len(values) + 1, np.int64)
    np.add.accumulate(values, out=totals[1:])
    return totals


def runs(first: Ints, counts: Ints) -> Ints:
    """`counts[i]` whole numbers from each `first[i]`, one run after another."""
    return np.arange(counts.sum()) + np.repeat(first - running_total(counts)[:-1], counts)


def totals_around(trades: Trades) -> tuple[Floats, Floats]:
    """The shares done before each step, and after it."""
    after = trades.cumsum(-1, np.float64)
    before = np.zeros(after.shape)
    before[..., 1:] = after[..., :-1]
    return before, after


def most_from_here(values: Ints) -> Ints:
    return np.maximum.accumulate(values[::-1])[::-1]


def least_from_here(values: Ints) -> Ints:
    return np.minimum.accumulate(values[::-1])[::-1]
