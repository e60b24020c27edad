"""Simulated markets: price paths as the paper makes them, and the examples' histories."""

from datetime import datetime, timedelta
from typing import Annotated

import numpy as np
from pydantic import Field, validate_call

from blocksale.model.arrays import Floats
from blocksale.schema.fields import MAX_STEPS

_PAPER_STEPS = 1000
# A switch between six invented stocks: side, shares, price, daily volume and daily volatility.
_LIST = {
    "ACME": ("Sell", 400_000, 50, 4.9e6, 0.016),
    "BRIO": ("Sell", 90_000, 130, 6e6, 0.019),
    "CORA": ("Sell", 150_000, 36, 9e6, 0.024),
    "DUNE": ("Buy", 250_000, 85, 2.2e6, 0.015),
    "ELMS": ("Buy", 300_000, 24, 3e6, 0.02),
    "FIRN": ("Buy", 40_000, 210, 1.5e6, 0.017),
}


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
    activity = _activity(78)
    price, rows = 50.0, ["Time,Close,Volume"]
    for day in range(20):
        bell = _bell(day)
        price *= np.exp(random.normal(0, 0.008))
        volumes = 4.9e6 * activity * random.lognormal(random.normal(0, 0.2), 0.3, 78)
        for bar, move in enumerate(random.normal(0, 0.014 * np.sqrt(activity))):
            price *= np.exp(move)
            time = (bell + timedelta(minutes=5 * bar)).isoformat(" ", "minutes")
            rows.append(f"{time},{price:.2f},{volumes[bar]:.0f}")
    return "\n".join(rows) + "\n"


def simulate_list() -> tuple[str, str]:
    """CSVs of a list of orders, and of 20 days of its stocks' bars, whose correlation is 0.6."""
    random, activity = np.random.RandomState(4), _activity(26)
    times = [_bell(day) + timedelta(minutes=15 * bar) for day in range(20) for bar in range(26)]
    market = random.normal(size=(20, 26))
    orders, bars = ["Ticker,Side,Shares"], ["Ticker,Time,Close,Volume"]
    for name, (side, shares, price, volume, volatility) in _LIST.items():
        orders.append(f"{name},{side},{shares}")
        moves = 0.6**0.5 * market + 0.4**0.5 * random.normal(size=(20, 26))
        prices = price * np.exp((volatility * np.sqrt(activity) * moves).cumsum())
        volumes = (volume * activity * random.lognormal(0, 0.3, (20, 26))).ravel()
        for time, close, traded in zip(times, prices, volumes, strict=True):
            bars.append(f"{name},{time.isoformat(' ', 'minutes')},{close:.2f},{traded:.0f}")
    return "\n".join(orders) + "\n", "\n".join(bars) + "\n"


def _activity(bars: int) -> Floats:
    """Each bar's part of a day's volume and variance."""
    part_of_day = (np.arange(bars) + 0.5) / bars
    activity = 1 + 3 * np.exp(-part_of_day / 0.08) + 4 * np.exp((part_of_day - 1) / 0.04)
    activity += 3 * (part_of_day - 0.55) ** 2
    return np.asarray(activity / activity.sum())


def _bell(day: int) -> datetime:
    return datetime.fromisoformat("2025-04-21T09:30-04:00") + timedelta(day + day // 5 * 2)
