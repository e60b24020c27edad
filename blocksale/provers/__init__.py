"""Upper bounds on the objective of every allowed schedule."""

import numpy as np

from blocksale.model.arrays import Floats


def price_sizes(net_prices: Floats, final_impacts: Floats) -> Floats:
    """The largest magnitude on the way to each step's `p - c g`, which scales its rounding."""
    return np.maximum(net_prices, final_impacts - np.minimum(net_prices, 0))
