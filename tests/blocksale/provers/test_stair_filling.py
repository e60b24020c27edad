import itertools

import numpy as np

from blocksale.provers.graded.stair_filling import fill_dearest


def test_it_fills_the_most_that_the_ceilings_allow_at_the_best_prices():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        prices, room = rng.integers(-3, 4, 4).astype(float), rng.integers(0, 4, 4)
        ceilings = rng.integers(0, 9, 4)
        every = np.array([*itertools.product(*(range(most + 1) for most in room))])
        allowed = every[(every.cumsum(axis=1) <= ceilings).all(axis=1)]

        lots = fill_dearest(prices, room, ceilings)

        assert lots.tolist() in allowed.tolist()
        assert (lots.sum(), lots @ prices) == max((each.sum(), each @ prices) for each in allowed)
