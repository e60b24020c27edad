"""The requests that are timed."""

from pathlib import Path

import numpy as np

from blocksale import read_prices, simulate_prices
from tests.harness import Json

PENALTIES = ("rational", "sqrt", "arctan")
SIGMAS = {"flat": 0, "sigma 0.1": 0.1, "sigma 0.7": 0.7}


def paper_request(steps: int, quantity: int, prices: str, kind: str = "arctan") -> Json:
    path = simulate_prices(steps, sigma=SIGMAS[prices])
    return {"prices": path, "quantity": quantity, "penalty": {"kind": kind}, "beta": 0.9}


def load_bars(files: tuple[Path, ...], steps: int) -> tuple[str, Json]:
    """The first bars of the first file that has enough, and its name; or simulated ones."""
    for file in files:
        found = read_prices(file)
        if found.volumes and len(found.prices) >= steps:
            return file.name, {"prices": found.prices[:steps], "volumes": found.volumes[:steps]}
    prices = simulate_prices(steps, sigma=5e-4 * steps**0.5, paths=1)
    volumes = np.random.default_rng(0).lognormal(11, 0.6, steps).round()
    return "simulated bars", {"prices": np.round(prices, 2).tolist(), "volumes": volumes.tolist()}


def capped_requests(bars: Json, impact: Json) -> list[Json]:
    """Orders for a third of what a 10% cap allows. Volumes are scaled to each size of block."""
    penalties = [{"kind": "power"}, {"kind": "arctan", "threshold": 0.75}, {"kind": "arctan"}]
    volumes = np.array(bars["volumes"]) / sum(bars["volumes"])
    return [
        {
            "prices": bars["prices"],
            "volumes": (30 * quantity * volumes).round().tolist(),
            "max_participation": 0.1,
            "quantity": quantity,
            "penalty": penalty,
            **impact,
        }
        for quantity in (10**5, 10**6, 10**7, 10**8, 10**9)
        for penalty in penalties
    ]
