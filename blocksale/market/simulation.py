"""Price paths as the paper makes them: geometric Brownian motion, averaged and thinned."""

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
    """The mean of `paths` paths over one unit of time, with drift `mu` and volatility `sigma`.

    Up to 1,000 steps, the prices are evenly spaced points of the same 1,000-point path.
    """
    points = max(steps, _PAPER_STEPS)
    shocks = np.random.default_rng(seed).standard_normal((paths, points))
    log_returns = (mu - sigma**2 / 2) / points + sigma / np.sqrt(points) * shocks
    mean_path = start_price * np.exp(np.cumsum(log_returns, axis=1)).mean(axis=0)
    prices: list[float] = mean_path[np.arange(1, steps + 1) * points // steps - 1].tolist()
    return prices
