"""Seeded small orders on the solver's rare paths, against the naive twin: `make soundness`.

It fails on any broken limit, internal error, missing proof, or bound that is false at any moment.
"""

import logging
import math
import os
import random
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import click
from tqdm import tqdm

from benchmarks.report import duration, table
from blocksale.solver import compile_kernels
from tests.blocksale.rare_paths import PATHS, STOP, small_order, solve_and_check, tiny_large_block

_COSTS = "with the costs beyond the paper's"
_LARGE_BLOCK = "with transient impact or even execution"
_FOR_ANY_ORDER = ("certified",) * 16 + ("uniform", "fire_sale")
_METHODS = {
    "the paper's model": (*_FOR_ANY_ORDER, "exact", "exact", "ts1", "funnel", "ils"),
    _COSTS: (*_FOR_ANY_ORDER, "exact", "exact"),
    _LARGE_BLOCK: _FOR_ANY_ORDER,
}


def try_order(number: int) -> tuple[list[str], str | None]:
    """What an order went through, and how it failed, if it did."""
    rng = random.Random(number)
    kind, quantity = rng.choice(list(_METHODS)), rng.choice([60, 60, 150, 150, 400])
    optimum = -math.inf
    while optimum == -math.inf:
        seed = rng.getrandbits(48)
        if kind == _LARGE_BLOCK:
            request, optimum = tiny_large_block(seed)
        else:
            request, optimum = small_order(seed, costs=kind == _COSTS, quantity=quantity)
    request["method"] = rng.choice(_METHODS[kind])
    request["options"] = {
        "gap": rng.choice([1e-12, 1e-9, 1e-9, 1e-5, 1e-2]),
        "bound": rng.choice(["tight", "tight", "paper"]),
    }
    paths = [path for path in PATHS if rng.random() < (0.15 if path == STOP else 0.5)]
    kinds = ["all", kind, *paths]
    try:
        solve_and_check(request, optimum, paths, number)
    except Exception as error:
        return kinds, f"Order {number} on {paths}: {error!r}\n{request}"
    return kinds, None


@click.command()
@click.option("--orders", default=100_000, show_default=True, help="How many to solve.")
@click.option("--first", default=0, show_default=True, help="The number of the first, its seed.")
@click.option("--processes", default=os.cpu_count(), help="Default: one for each core.")
def main(orders: int, first: int, processes: int) -> None:
    logging.disable()  # an internal error is reported below, with its order
    compile_kernels()
    started, solved, failed = time.monotonic(), Counter[str](), Counter[str]()
    with ProcessPoolExecutor(processes) as pool:
        outcomes = pool.map(try_order, range(first, first + orders), chunksize=50)
        for kinds, failure in tqdm(outcomes, total=orders, disable=None):
            solved.update(kinds)
            if failure:
                failed.update(kinds)
                tqdm.write(failure)
    rows = [[kind, f"{count:,}", failed[kind]] for kind, count in solved.most_common()]
    title = f"Soundness, in {duration(time.monotonic() - started)}"
    print(table(title, ["Orders", "Solved", "Failed"], rows))
    raise SystemExit(bool(failed))


if __name__ == "__main__":
    main()
