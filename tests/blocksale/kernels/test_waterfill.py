import numpy as np
import pytest

from blocksale.kernels.waterfill import waterfill


def test_it_finds_the_level_that_bisection_finds():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        steps = rng.integers(1, 20)
        prices, give = rng.uniform(90, 110, steps), 10 ** rng.uniform(0, 4, steps)
        least, most = np.sort(rng.uniform(-500, 2000, (2, steps)).clip(0), axis=0)
        total, trades = rng.uniform(least.sum(), most.sum()), np.empty(steps)

        waterfill(prices, give, least, most, total, trades)

        low, high = -1e4, 1e4
        for _ in range(80):
            level = (low + high) / 2
            expected = np.clip((prices - level) * give, least, most)
            low, high = (level, high) if expected.sum() > total else (low, level)
        assert trades == pytest.approx(expected, abs=0.011)
