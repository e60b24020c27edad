"""Solves beside those of another release: `make beside ARGS=PYTHON`. Run it on an idle machine."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, product
from statistics import geometric_mean

import click

from benchmarks.report import duration, machine, power, table
from benchmarks.speed import sizes
from benchmarks.speed.cases import PENALTIES, SIGMAS, paper_request
from benchmarks.speed.census import possible_orders
from benchmarks.speed.orders import desk_order, realistic_order
from tests.harness import Json
from tests.published import QUALITY

_MOST_ROUNDS = 9
_TIMER = """
import json, sys, time
from blocksale import solve
from blocksale.solver import compile_kernels
compile_kernels()
for request in map(json.loads, sys.stdin):
    started = time.perf_counter()
    solve(request)
    print(time.perf_counter() - started, flush=True)
"""


def groups() -> Iterator[tuple[str, list[Json]]]:
    """The requests of the tables that release 1.1 has too."""
    yield "clarabel", [desk_order(steps, 10**8, exponent=1) for steps in (390, 1950, 23_400)]
    for has_others in (True, False):
        requests = [sizes.long_order(steps, has_others) for steps in (1000, 10**4, 10**5)]
        yield f"linear, {'all terms' if has_others else 'permanent impact alone'}", requests
    for steps, kind, requests in sizes.orders_with_lots_and_fees():
        yield f"fees, {steps:,} steps, {kind}", requests
    yield "census", [order for _, order, _ in islice(possible_orders(realistic_order), 500)]
    for prices in SIGMAS:
        yield f"nlopt, {prices}", [paper_request(1000, 10**9, prices, kind) for kind in PENALTIES]
        cases = product(QUALITY, PENALTIES)
        yield f"sizes, {prices}", [paper_request(c.steps, c.quantity, prices, k) for c, k in cases]
    for method, quantity in sizes.METHODS:
        kinds = ["flat"] * (method != "ils") + ["sigma 0.7"]  # flat prices take ILS minutes
        requests = [paper_request(1000, quantity, prices) for prices in kinds]
        yield f"methods, {method}, {power(quantity)}", [r | {"method": method} for r in requests]


@contextmanager
def timer(python: str) -> Iterator[subprocess.Popen[str]]:
    """It starts in an empty folder, so that it imports what its own interpreter has installed."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        tempfile.TemporaryDirectory() as empty,
        subprocess.Popen([python, "-I", "-c", _TIMER], cwd=empty, text=True, **pipes) as process,
    ):
        yield process


def best_times(timers: list[subprocess.Popen[str]], request: Json, seconds: float) -> list[float]:
    """The two take turns, so that a slow spell of the machine falls on both."""
    times: list[list[float]] = [[] for _ in timers]
    while len(times[0]) < _MOST_ROUNDS and sum(times[0]) < seconds:
        for process, its_times in zip(timers, times, strict=True):
            print(json.dumps(request), file=process.stdin, flush=True)
            its_times.append(float(process.stdout.readline()))
    return list(map(min, times))


@click.command()
@click.argument("python", type=click.Path(exists=True, dir_okay=False))
@click.option("--only", default="", help="Only the rows whose names hold this text.")
@click.option("--seconds", default=0.2, help="A request gets no more rounds after so long.")
def main(python: str, only: str, seconds: float) -> None:
    """Time the same requests here and with PYTHON, which has another release installed."""
    header = ["Table", "Requests", "Our slowest", "Its slowest", "Mean ratio", "Worst ratio"]
    print(machine(), table("Beside another release", header, []), sep="\n")
    with timer(sys.executable) as ours, timer(python) as theirs:
        for name, requests in groups():
            if only in name:
                pairs = [best_times([ours, theirs], request, seconds) for request in requests]
                ratios = [own / other for own, other in pairs]
                slowest = map(duration, map(max, zip(*pairs, strict=True)))
                mean, worst = f"{geometric_mean(ratios):.2f}", f"{max(ratios):.2f}"
                cells = name, str(len(requests)), *slowest, mean, worst
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
