"""Simulated markets: price paths as the paper makes them, and the example history."""

from datetime import datetime, timedelta
from typing import Annotated

import numpy as np
from pydantic import Field, validate_call

from blocksale.schema.fields import MAX_STEPS

_PAPER_STEPS = 1000


@validate_call
def simulate_prices(
    steps: Annotated[int, Field(ge=1, le=MAX_STEPS)] = _PAPER_STEPS,
    *,
    mu: Annotated[float, Field(ge=-5, le=5)] = 0.0,
    sigma: Annotated[float, Field(ge=0, le=3)] = 0.25,
    seed: Annotated[int, Field(ge=0)] = 0,
    start_price: Annotated[float, Field(ge=1e-3, le=1e6)] = 100.0,
    paths: Annotated[int, Field(ge=1, le=100)] = 10,
) -> list[float]:
    """The mean of `paths` geometric Brownian motions over one unit of time.

    Each has drift `mu` and volatility `sigma`. Up to 1,000 steps, the prices are evenly spaced
    points of the same 1,000-point path.
    """
    points = max(steps, _PAPER_STEPS)
    shocks = np.random.default_rng(seed).standard_normal((paths, points))
    log_returns = (mu - sigma**2 / 2) / points + sigma / np.sqrt(points) * shocks
    mean_path = start_price * np.exp(np.cumsum(log_returns, axis=1)).mean(axis=0)
    prices: list[float] = mean_path[np.arange(1, steps + 1) * points // steps - 1].tolist()
    return prices


def simulate_history() -> str:
    """A CSV of 20 days of five-minute bars in New York, busiest at the open and the close."""
    random = np.random.RandomState(3)  # whose stream, unlike a Generator's, never changes
    part_of_day = (np.arange(78) + 0.5) / 78
    activity = 1 + 3 * np.exp(-part_of_day / 0.08) + 4 * np.exp((part_of_day - 1) / 0.04)
    activity += 3 * (part_of_day - 0.55) ** 2
    activity /= activity.sum()
    price, rows = 50.0, ["Time,Close,Volume"]
    for day in range(20):
        bell = datetime.fromisoformat("2025-04-21T09:30-04:00") + timedelta(day + day // 5 * 2)
        price *= np.exp(random.normal(0, 0.008))
        volumes = 4.9e6 * activity * random.lognormal(random.normal(0, 0.2), 0.3, 78)
        for bar, move in enumerate(random.normal(0, 0.014 * np.sqrt(activity))):
            price *= np.exp(move)
            time = (bell + timedelta(minutes=5 * bar)).isoformat(" ", "minutes")
            rows.append(f"{time},{price:.2f},{volumes[bar]:.0f}")
    return "\n".join(rows) + "\n"
