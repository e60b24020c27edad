"""Timing a solve in a process of its own, so that the peak memory is that solve's."""

import multiprocessing
import resource
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from blocksale import solve
from blocksale.solver import compile_kernels
from tests.harness import Json

_REPEAT_UNDER_SECONDS = 1


class Measured(NamedTuple):
    seconds: float
    megabytes: float  # of the whole process, with Python and Numba
    gap: float
    stopped_by: str


def measure(*requests: Json) -> Measured:
    """The worst of each figure over the requests. A quick solve's time is a median of three."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
        return process.submit(_measure, requests).result()


def _measure(requests: tuple[Json, ...]) -> Measured:
    compile_kernels()
    times, gaps, endings = [], [], set()
    for request in requests:
        result = solve(request)
        repeats = 2 if result.seconds < _REPEAT_UNDER_SECONDS else 0
        again = [solve(request).seconds for _ in range(repeats)]
        times.append(statistics.median([result.seconds, *again]))
        gaps.append(result.gap)
        endings.add(result.stopped_by)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Measured(max(times), megabytes, max(gaps), ", ".join(sorted(endings)))
