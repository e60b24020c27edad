"""A tenth of a day's volume, in five-minute steps, with no view on the price."""

import numpy as np

_SMILE = 1 + 2 * np.linspace(-1, 1, 78) ** 2
VOLUMES = np.round(10**7 * _SMILE / _SMILE.sum())
DAY = {
    "prices": [100.0] * 78,
    "quantity": 10**6,
    "volumes": VOLUMES.tolist(),
    "impact_bps": 20,
    "penalty": {"kind": "power", "exponent": 1},
    "temporary_impact": {"bps": 10},
    "volatility_bps": 17,
}


def thirds(amounts):
    """The share of the whole in each third of the day."""
    return np.reshape(amounts, (3, -1)).sum(axis=1) / np.sum(amounts)
