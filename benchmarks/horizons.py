"""A table of six horizons for three days' volume: `python -m benchmarks.horizons`."""

import statistics
import timeit
from functools import partial

from benchmarks.report import duration, machine, table
from blocksale import forecast, solve
from blocksale.simulation import simulate_history
from blocksale.solver import compile_kernels

DAYS, STEPS_IN_A_DAY, TARGET_SECONDS = (1, 2, 5, 10, 20, 40), 13, 1
ORDERS = {
    "No aversion to risk": {},
    "Medium urgency": {"urgency": "medium"},
    "Medium urgency, in lots of 100": {"urgency": "medium", "lot_size": 100},
    "A confidence of 0.95": {"confidence": 0.95},
    "The same, in lots of 100": {"confidence": 0.95, "lot_size": 100},
}


def main() -> None:
    compile_kernels()
    market = {"horizon_days": DAYS[-1], "step_minutes": 30, "impact_model": "square_root"}
    order = forecast(simulate_history().encode(), quantity="300%", **market).request
    order["options"] = {"horizons": [STEPS_IN_A_DAY * days for days in DAYS]}
    rows = []
    for name, fields in ORDERS.items():
        tabulate = partial(solve, order | fields)
        gap = max(row.gap for row in tabulate().horizons)
        seconds = statistics.median(timeit.repeat(tabulate, number=1, repeat=5))
        met = "met" if seconds <= TARGET_SECONDS else "MISSED"
        rows.append((name, f"{gap:.1e}", duration(seconds), f"{TARGET_SECONDS} s: {met}"))
    print(machine())
    title = f"Six horizons of up to {DAYS[-1]} days, in half-hour steps"
    print(table(title, ("Order", "Largest gap", "Time", "Target"), rows))


if __name__ == "__main__":
    main()
