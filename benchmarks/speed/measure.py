"""Timing a solve in a process of its own, so that the peak memory is that solve's."""

import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from blocksale import Result, solve
from blocksale.solver import compile_kernels
from tests.harness import Json

_REPEAT_UNDER_SECONDS = 0.5


class Measured(NamedTuple):
    seconds: float
    megabytes: float  # of the whole process, with Python and Numba
    gap: float
    stopped_by: str


def measure(*requests: Json) -> Measured:
    """The worst of each figure over the requests. A quick solve's time is a median of five."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
        return process.submit(_measure, requests).result()


def timed(request: Json) -> tuple[Result, float]:
    """From a dict to its result."""
    started = time.perf_counter()
    return solve(request), time.perf_counter() - started


def first_start() -> str:
    with tempfile.TemporaryDirectory() as empty:
        code = "from blocksale.solver import compile_kernels; compile_kernels()"
        started = time.perf_counter()
        environment = os.environ | {"NUMBA_CACHE_DIR": empty}
        subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    return f"\nA first start compiles in {time.perf_counter() - started:.0f} s."


def _measure(requests: tuple[Json, ...]) -> Measured:
    compile_kernels()
    times, gaps, endings = [], [], set()
    for request in requests:
        result, seconds = timed(request)
        repeats = 4 if seconds < _REPEAT_UNDER_SECONDS else 0
        again = [timed(request)[1] for _ in range(repeats)]
        times.append(statistics.median([seconds, *again]))
        gaps.append(result.gap)
        endings.add(result.stopped_by)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Measured(max(times), megabytes, max(gaps), ", ".join(sorted(endings)))
