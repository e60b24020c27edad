"""Orders small enough for brute force."""

import math
import random

from tests import naive


def tight_request(seed):
    """A tiny order in which every kind of limit is likely to bind."""
    rng = random.Random(seed)
    steps, quantity = rng.randint(1, 5), rng.randint(1, 13)
    least_trade = rng.randint(0, 5)

    def each(values):
        return [rng.choice(values) for _ in range(steps)]

    marks = sorted(each(range(quantity + 2)))
    limits = {
        "lot_size": rng.randint(1, 4),
        "min_trade": least_trade,
        "min_per_step": each([0, 0, 0, 0, 1, 3]),
        "max_per_step": rng.choice([least_trade, least_trade + 1, each(range(9))]),
        "min_done": [rng.choice([None, None, y, y // 2]) for y in marks],
        "max_done": [rng.choice([None, None, y, y + 3, 2 * y + 5]) for y in marks],
    }
    given = {name: value for name, value in limits.items() if rng.random() < 0.6}
    return {"prices": [100.0] * steps, "quantity": quantity, "impact_bps": 0} | given


def possible(request):
    return naive.optimum(request) > -math.inf
