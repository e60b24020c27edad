"""How long the largest jobs of the quick lane take: `make lanes`."""

import timeit
from functools import partial
from statistics import median

from benchmarks.report import duration, machine, table
from blocksale.solver import compile_kernels
from tests.worker.quick_jobs import GROWING, largest_quick, solved


def main() -> None:
    print(machine())
    compile_kernels()
    rows = []
    for kind in GROWING:
        seconds = timeit.repeat(partial(solved, largest_quick(kind)), number=1, repeat=3)
        rows.append([kind, duration(median(seconds))])
    print(table("The largest jobs of the quick lane (target: 350 ms)", ["Kind", "Time"], rows))


if __name__ == "__main__":
    main()
