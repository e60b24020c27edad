"""The requests that the schema offers as examples."""

from typing import Any

_CLOCKS = ["09:30", "10:35", "11:40", "12:45", "13:50", "14:55"]
_TIMES = [f"2025-05-19T{clock}:00-04:00" for clock in _CLOCKS]

EXAMPLE_REQUESTS: dict[str, dict[str, Any]] = {
    "A desk's sale": {
        "label": "Sell 250,000 by the close",
        "security": "ACME",
        "quantity": 250_000,
        "timestamps": _TIMES,
        "prices": [48.2] * 6,
        "volumes": [1_100_000, 640_000, 450_000, 410_000, 560_000, 1_340_000],
        "penalty": {"kind": "power"},
        "impact_bps": 15,
        "temporary_impact": {"bps": 12},
        "half_spread_bps": 1.5,
        "volatility_bps": 65,
        "urgency": "medium",
        "max_participation": 0.1,
        "milestones": [{"by": "12:45", "at_least": "50%"}],
        "lot_size": 500,
    },
    "A purchase": {
        "label": "Buy 40,000, with a pause at lunch",
        "side": "buy",
        "quantity": 40_000,
        "timestamps": _TIMES,
        "prices": [212.5] * 6,
        "volumes": [260_000, 150_000, 110_000, 95_000, 130_000, 310_000],
        "penalty": {"kind": "power"},
        "impact_bps": 10,
        "temporary_impact": {"bps": 15},
        "fee_per_trade": 5,
        "max_per_step": 15_000,
        "blackouts": ["12:45-13:50"],
        "lot_size": 100,
    },
    "The paper's problem": {
        "prices": [100] * 10,
        "quantity": 100,
        "penalty": {"kind": "arctan", "threshold": 0.99},
        "beta": 0.9,
    },
}
