"""From a dict to a proved result: beside Clarabel, by size, and with each term."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import median

from benchmarks.report import duration, table
from blocksale import BasketResult, solve_basket
from blocksale.solver import compile_kernels
from tests.blocksale.baskets.lists import desk_list, with_matrix, with_transient
from tests.blocksale.baskets.peers import LINEAR_CASE, clarabel, convex_cases, slippage
from tests.harness import Json


def against_clarabel(linear_solver: str = "qdldl") -> str:
    rows = []
    for orders, factors, rounds, target in ((50, 5, 7, 0.15), (500, 10, 1, 0.05)):
        basket, ours, theirs = desk_list(orders, 78, factors), [], []
        for _ in range(rounds):  # they take turns, so that a slow spell falls on both
            result, seconds = _timed(basket)
            ours.append(seconds)
            theirs.append(clarabel(basket, result.model.risk_aversion, linear_solver))
        seconds, peer = median(ours), median(each.seconds for each in theirs)
        differs = (theirs[0].objective - result.lower_bound) / result.notional
        figures = [f"{seconds / peer:.3f}", target, f"{result.gap:.0e}", f"{differs:.0e}"]
        rows.append([f"{orders}, 78, {factors}", duration(seconds), duration(peer), *figures])
    header = ["Orders, steps, factors", "Ours", "Clarabel", "Ratio", "Target", "Gap", "Differ by"]
    return table(f"Baskets against Clarabel with {linear_solver}", header, rows)


def agreement() -> str:
    """The tests hold these objectives, so that they need neither peer."""
    cases = [
        (f"Clarabel, {name}", case, clarabel(case, case["risk_aversion"]).objective)
        for name, case in convex_cases().items()
    ]
    rows = []
    for name, case, theirs in (*cases, ("slippage-tca", LINEAR_CASE, slippage())):
        result = solve_basket(case)
        differs = f"{(theirs - result.lower_bound) / result.notional:.0e}"
        rows.append([name, f"{theirs:,.4f}", f"{result.lower_bound:,.4f}", differs])
    header = ["Peer and case", "Its objective", "Ours", "Differ by, of the gross value"]
    return table("Baskets beside other solvers' answers", header, rows)


def sizes() -> str:
    """Each in a process of its own, so that the peak memory is that basket's."""
    targets = {(500, 78): "3 s, 1 GB, 20 times that of 50", (2000, 78): "20 times that of 200"}
    rows = []
    for size in ((50, 78), (200, 78), (500, 78), (2000, 78), (500, 390)):
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
            rows.append([*size, *process.submit(_measured, *size).result(), targets.get(size, "")])
    header = ["Orders", "Steps", "Time", "Peak memory", "Gap", "Target"]
    return table("Baskets by size, with 10 factors", header, rows)


def terms() -> str:
    kinds = {
        "Whole shares": (desk_list, "1e-9"),
        "Lots of 100": (lambda *size: desk_list(*size, lot_size=100), "1e-8"),
        "A full matrix": (lambda *size: with_matrix(desk_list(*size)), "1e-9"),
        "Transient impact": (lambda *size: with_transient(desk_list(*size)), "1e-9"),
        "Even execution": (lambda *size: desk_list(*size, execution="even"), "1e-9"),
        "Lots and a fee of 5": (lambda *size: desk_list(*size, lot_size=100, fee_per_trade=5), ""),
    }
    rows = []
    for name, (make, target) in kinds.items():
        cells = []
        for size in ((50, 78, 5), (500, 78, 10)):
            options = {"gap": float(target or 1e-8), "time_limit": 10}
            result, seconds = _timed(make(*size) | {"options": options}, repeats=1)
            cells += [duration(seconds), f"{result.gap:.0e}"]
        rows.append([name, *cells, target])
    header = ["Terms", "50 orders", "Gap", "500 orders", "Gap", "Target gap"]
    return table("Baskets by their terms, over 78 steps and within 10 s", header, rows)


def _timed(basket: Json, repeats: int = 3) -> tuple[BasketResult, float]:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = solve_basket(basket)
        times.append(time.perf_counter() - started)
    return result, median(times)


def _measured(orders: int, steps: int) -> list[str]:
    compile_kernels()
    result, seconds = _timed(desk_list(orders, steps, 10))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return [duration(seconds), f"{megabytes:,.0f} MB", f"{result.gap:.0e}"]
