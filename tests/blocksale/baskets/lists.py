"""Seeded baskets like a desk's."""

import numpy as np


def desk_list(orders, steps=78, factors=5, seed=0, **terms):
    """Both sides, 0.5% to 10% of a day's volume, a market factor and smaller ones."""
    random = np.random.RandomState(seed)  # whose stream never changes
    part_of_day = (np.arange(steps) + 0.5) / steps
    activity = 1 + 3 * np.exp(-part_of_day / 0.08) + 4 * np.exp((part_of_day - 1) / 0.04)
    activity /= activity.sum()

    def order(index):
        price, volume = random.lognormal(4, 0.7), random.lognormal(15, 0.7)
        volatility, size = random.uniform(100, 300), 0.005 * 20 ** random.uniform()
        volumes = volume * activity * random.lognormal(0, 0.1, steps)
        return {
            "security": f"S{index}",
            "side": ["sell", "buy"][index % 2],
            "quantity": int(size * volume),
            "prices": [round(price, 2)] * steps,
            "volumes": volumes.round().tolist(),
            "impact_bps": 1.2 * volatility * size,
            "penalty": {"kind": "power", "exponent": 1},
            "temporary_impact": {"bps": 0.045 * volatility, "exponent": 0.5},
            "half_spread_bps": 2,
            "volatility_bps": (volatility * np.sqrt(activity)).tolist(),
            "max_participation": 0.2,
        } | terms

    loadings = random.normal(0, 0.35 / np.sqrt(factors), (orders, factors)).clip(-0.25, 0.25)
    loadings[:, 0] = random.uniform(0.4, 0.65, orders)
    return {
        "orders": [order(index) for index in range(orders)],
        "factor_loadings": loadings.tolist(),
        "urgency": "medium",
    }


def with_matrix(basket):
    """The same correlation, in full."""
    basket, loadings = dict(basket), np.array(basket["factor_loadings"])
    matrix = loadings @ loadings.T
    np.fill_diagonal(matrix, 1)
    del basket["factor_loadings"]
    return basket | {"correlation": matrix.tolist()}


def with_transient(basket):
    def transient(order):
        return {"bps": 20, "shares": order["quantity"], "exponent": 0.5, "half_life": 12}

    orders = [order | {"transient_impact": transient(order)} for order in basket["orders"]]
    return basket | {"orders": orders}
