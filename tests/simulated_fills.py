"""Orders traded on a simulated market whose impact is a known multiple of the model's."""

import numpy as np

from blocksale import review

STEPS = 6
TIMES = [f"2025-05-19T{10 + step}:00" for step in range(STEPS)]


def simulated_review(chance, true_scale, planned_scale=1.0):
    """The market is written out here, and shares no code with the model."""
    side, price = chance.choice([1, -1]), chance.uniform(10, 200)
    permanent, temporary = chance.uniform(5, 40, 2)
    volatility, spread, drift = chance.uniform(10, 60), 8, np.arange(STEPS) * chance.normal(0, 3)
    trades = chance.integers(1, 2_000, STEPS)
    quantity = int(trades.sum() * chance.uniform(1, 1.3))
    impact = permanent * trades.cumsum() / quantity + temporary * np.sqrt(trades / 1_000)
    walk = np.r_[0, chance.normal(0, volatility, STEPS - 1).cumsum()]
    prices = price * (1 + (drift + walk - side * (spread + true_scale * impact)) / 10_000)
    request = {
        "side": "sell" if side > 0 else "buy",
        "quantity": quantity,
        "timestamps": TIMES,
        "prices": price * (1 + drift / 10_000),
        "impact_bps": planned_scale * permanent,
        "penalty": {"kind": "power", "exponent": 1},
        "temporary_impact": {"bps": planned_scale * temporary, "shares": 1_000},
        "half_spread_bps": spread,
        "volatility_bps": volatility,
    }
    if planned_scale != 1:
        request["source"] = {"impact_scale": planned_scale}
    fills = [
        {"time": t, "qty": n, "price": p} for t, n, p in zip(TIMES, trades, prices, strict=True)
    ]
    return review(request, fills, schedule=trades)
