"""A review's time, and a calibration's coverage: `python -m benchmarks.reviews [RUNS]`."""

import sys
import time
from datetime import datetime, timedelta

import numpy as np

from benchmarks.report import duration, machine, table
from blocksale import calibrate, forecast, review
from tests.simulated_fills import simulated_review

FILLS = 100_000
ORDERS = 20
TRUE_SCALE = 1.7
LAYOUTS = {
    "FIX's names, in UTC": (
        "Symbol,Side,ExecType,ExecID,TransactTime,LastQty,LastPx,CumQty",
        "ACME,2,F,{id},{utc:%Y%m%d-%H:%M:%S.%f},{shares},{price},{total}",
    ),
    "Signed shares, with commissions": (
        "Symbol,DateTime,Buy/Sell,Quantity,TradePrice,IBCommission",
        "ACME,{local:%Y%m%d;%H%M%S},SELL,-{shares},{price},-0.35",
    ),
    "ISO 8601 with offsets": (
        "Ticker,Side,FillId,DateTimeOfFill,FillShares,FillPrice",
        "ACME,S,{id},{local:%Y-%m-%dT%H:%M:%S.%f}-04:00,{shares},{price}",
    ),
    "US dates, apart from the times": (
        "Trade Date,Exec Time,Side,Qty,Price",
        "{local:%m/%d/%Y},{local:%I:%M:%S %p},Sell,{shares},{price}",
    ),
}


def export(header: str, line: str) -> bytes:
    chance = np.random.default_rng(0)
    sizes = chance.integers(1, 10, FILLS)
    prices = (51.4 + chance.normal(0, 0.001, FILLS).cumsum()).round(4)
    lines = [header]
    for index, (shares, total, price) in enumerate(zip(sizes, sizes.cumsum(), prices, strict=True)):
        local = datetime(2025, 5, 19, 9, 30) + timedelta(hours=6.5) * index / FILLS
        times = {"local": local, "utc": local + timedelta(hours=4)}
        lines.append(line.format(id=index + 1, shares=shares, price=price, total=total, **times))
    return "\n".join(lines).encode()


def seconds_to_review(fills: bytes) -> float:
    """From the file's bytes to the review, with the solve of the plan."""
    plan = forecast("examples/history.csv", quantity=600_000, timezone="America/New_York")
    started = time.perf_counter()
    found = review(plan.request, fills)
    assert found.filled > 4 * FILLS
    return time.perf_counter() - started


def interval_holds(seed: int) -> bool:
    chance = np.random.default_rng(seed)
    found = calibrate([simulated_review(chance, TRUE_SCALE) for _ in range(ORDERS)])
    return abs(found.impact_scale - TRUE_SCALE) <= 1.96 * found.standard_error


def main(runs: int = 100) -> None:
    print(machine())
    rows = [(n, duration(seconds_to_review(export(*each))), "3 s") for n, each in LAYOUTS.items()]
    print(table(f"A review of {FILLS:,} fills", ("Layout", "Time", "Target"), rows))
    held = f"{100 * sum(map(interval_holds, range(runs))) / runs:.1f}"
    header = ("Runs", "Of 100, the 95% intervals that hold the scale", "Target")
    print(table(f"Calibrations on {ORDERS} simulated orders", header, [(runs, held, "92 to 98")]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
