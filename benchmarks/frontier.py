"""The time of a 12-point frontier for a day of 78 steps: `python -m benchmarks.frontier`."""

import statistics
import timeit
from functools import partial

import numpy as np

from benchmarks.report import duration, machine, table
from blocksale import solve
from tests.blocksale.desk_day import DAY

POINTS = 12
WALK = 100 * np.exp(np.random.default_rng(1).normal(0, 3e-4, 78).cumsum())
ORDERS = {
    "Flat prices": {},
    "A purchase, capped at 25% of the volume": {"side": "buy", "max_participation": 0.25},
    "Lots of 100": {"lot_size": 100},
    "A random walk": {"prices": WALK},
    "Lots of 100, a fee and a least trade": {
        "lot_size": 100,
        "fee_per_trade": 50,
        "min_trade": 5000,
    },
}


def main() -> None:
    rows = []
    for name, fields in ORDERS.items():
        trace = partial(solve, DAY | fields | {"options": {"frontier": POINTS}})
        points = trace().frontier
        seconds = statistics.median(timeit.repeat(trace, number=1, repeat=5))
        falls = -np.diff([point.risk_bps for point in points])
        unevenness = f"{np.abs(falls / falls.mean() - 1).max():.0%}"
        rows.append(
            (name, duration(seconds), f"{max(each.gap for each in points):.1e}", unevenness)
        )
    print(machine())
    # Unevenness: how far the fall in risk from one point to the next strays from its mean.
    header = ("Order", "Time", "Largest gap", "Unevenness")
    print(table(f"A frontier of {POINTS} points over 78 steps", header, rows))


if __name__ == "__main__":
    main()
