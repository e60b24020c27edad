"""The requests that the schema offers as examples."""

from typing import Any

EXAMPLE_REQUESTS: dict[str, dict[str, Any]] = {
    "The paper's problem": {
        "prices": [100] * 10,
        "quantity": 100,
        "penalty": {"kind": "arctan", "threshold": 0.99},
        "beta": 0.9,
    },
    "A desk's sale": {
        "label": "Sell 250,000 by the close",
        "quantity": 250_000,
        "timestamps": ["09:30", "10:35", "11:40", "12:45", "13:50", "14:55"],
        "prices": [48.2] * 6,
        "volumes": [1_100_000, 640_000, 450_000, 410_000, 560_000, 1_340_000],
        "penalty": {"kind": "power"},
        "impact_bps": 15,
        "max_participation": 0.1,
        "lot_size": 500,
    },
}
