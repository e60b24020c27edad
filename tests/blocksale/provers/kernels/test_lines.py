import numpy as np
import pytest

from blocksale.compiling import Kernel
from blocksale.provers.graded.kernels.hulls import grow_hulls
from blocksale.provers.graded.kernels.lines import best_lines
from blocksale.provers.graded.kernels.types import Scratch


@pytest.mark.parametrize("operation", [best_lines, grow_hulls])
def test_each_query_gets_the_best_line_of_its_window(operation):
    operation = Kernel(operation).dispatcher
    for seed in range(1500):
        rng = np.random.default_rng(seed)
        lines, count = rng.integers(1, 30, 2)
        # Small whole numbers, so that ties and parallel lines are common and sums are exact.
        slopes, queries = (np.sort(rng.integers(-9, 9, n)).astype(float) for n in (lines, count))
        heights = np.where(rng.random(lines) < 0.15, -np.inf, rng.integers(-40, 40, lines))
        heights = heights - seed % 2 * 20 * slopes**2  # most lines are then on the envelope
        first, stop = np.sort(rng.integers(0, lines + 1, (2, count), dtype=np.int32))
        first = first * np.int32(seed % 3 > 0)
        best, rows = np.empty(count, np.int32), np.empty((4, 30))
        scratch = Scratch(*rows[:3], first, stop, best, np.empty(30, np.int32), rows[3], 2)

        operation(slopes, heights, queries, best, scratch)

        for query, low, high, chosen in zip(queries, first, stop, best, strict=True):
            values = heights + slopes * query
            if (most := values[low:high].max(initial=-np.inf)) == -np.inf:
                assert chosen == -1 or low <= chosen < high, seed
            else:
                assert low <= chosen < high, seed
                assert values[chosen] == most, seed
