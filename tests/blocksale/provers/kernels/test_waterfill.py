import itertools

import numpy as np
import pytest

from blocksale.provers.graded.kernels.waterfill import waterfill


def test_it_finds_the_level_that_bisection_finds():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        steps = rng.integers(1, 20)
        prices, give = rng.uniform(90, 110, steps), 10 ** rng.uniform(0, 4, steps)
        least, most = np.sort(rng.uniform(-500, 2000, (2, steps)).clip(0), axis=0)
        total, trades = rng.uniform(least.sum(), most.sum()), np.empty(steps)

        totals = np.array([[0.0] * (steps - 1) + [total], [1e9] * (steps - 1) + [total]])

        waterfill(prices, give, least, most, totals, trades)

        low, high = -1e4, 1e4
        for _ in range(80):
            level = (low + high) / 2
            expected = np.clip((prices - level) * give, least, most)
            low, high = (level, high) if expected.sum() > total else (low, level)
        assert trades == pytest.approx(expected, abs=0.011)


def test_between_milestones_no_shift_from_one_step_to_another_gains():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        steps = rng.integers(2, 12)
        prices, give = rng.uniform(90, 110, steps), 10 ** rng.uniform(1, 3, steps)
        least, allowed, most = np.sort(rng.uniform(-500, 2000, (3, steps)).clip(0), axis=0)
        totals = allowed.cumsum() + [[-1], [1]] * rng.choice([0, 300, 1e9], (2, steps))
        totals[:, -1], trades = allowed.sum(), np.empty(steps)

        waterfill(prices, give, least, most, totals.copy(), trades)

        margins, done = prices - trades / give, trades.cumsum()
        assert (totals[0] - 1 <= done).all()
        assert (done <= totals[1] + 1).all()
        for to, source in itertools.permutations(range(steps), 2):
            room = (totals[1] - done)[to:source] if to < source else (done - totals[0])[source:to]
            if min(*room, most[to] - trades[to], trades[source] - least[source]) > 2:
                assert margins[to] <= margins[source] + 0.1, seed


def test_steps_that_tie_too_finely_for_any_level_take_what_is_left():
    prices, give, trades = np.array([100.0, 100, 100, 99]), np.full(4, 1e20), np.empty(4)
    totals = np.array([[0, 0, 0, 700.0], [1e9, 1e9, 1e9, 700]])
    waterfill(prices, give, np.zeros(4), np.full(4, 300.0), totals, trades)
    assert (trades.sum(), trades.max(), trades[3]) == (700, 300, 0)
