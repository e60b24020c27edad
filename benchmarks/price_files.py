"""How soon oversized price files are refused, and how the time to read grows with their size.

python -m benchmarks.price_files
"""

import gzip
import multiprocessing
import os
import resource
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta
from functools import cache, partial
from pathlib import Path

import click
import psutil

from benchmarks.report import duration, machine, table
from blocksale.files import PriceFileTooLarge, read_prices
from tests.blocksale.files.reading import invented_bars
from tests.blocksale.files.test_limits import SMALL_BUT_HUGE
from tests.blocksale.files.writers import WRITERS, as_csv, xlsx_of_xml

_MEMORY_CAP = 1_000_000_000
_REFUSAL_SECONDS = 1
_MOST_GROWTH = 13
_XLS_ROWS = 65_535  # all that a sheet of that format holds


@cache
def _rows(count: int) -> list[list[object]]:
    day = invented_bars(390, minutes=1)
    rows: list[list[object]] = [["Date", "Open", "High", "Low", "Close", "Volume"]]
    for index in range(count):
        days, minute = divmod(index, len(day))
        rows.append([str(day[minute].t + timedelta(days)), *day[minute][1:6]])
    return rows


def _oversized() -> Iterator[tuple[str, Callable[[], bytes]]]:
    for name, write in WRITERS.items():
        if name != "XLS":
            yield f"{name}, 150,000 bars", partial(write, _rows(150_000))
    yield "gzip, 1,000,000 short rows", lambda: gzip.compress(as_csv([[40.5, 7]]) * 10**6)
    yield "XLSX, 6,000,000 empty cells", lambda: xlsx_of_xml("<c/>" * 6_000_000)
    yield from SMALL_BUT_HUGE.items()


def _busy() -> float:
    """The processor seconds of this process and its loaders."""
    return sum(os.times()[:4])


def _refuse(path: Path) -> tuple[float, float, float]:
    """Runs in a new process. Gives wall and processor seconds, and the megabytes added."""
    resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_CAP, _MEMORY_CAP))
    before, start, busy = psutil.Process().memory_info().rss, time.perf_counter(), _busy()
    try:
        read_prices(path)
    except PriceFileTooLarge:
        seconds = time.perf_counter() - start
        whose = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        peak = 1024 * max(resource.getrusage(who).ru_maxrss for who in whose)
        return seconds, _busy() - busy, max(peak - before, 0) / 1e6
    raise AssertionError(f"{path.name} was read")


def _refusals() -> Iterator[list[str]]:
    context = multiprocessing.get_context("forkserver")
    with tempfile.TemporaryDirectory() as folder:
        for name, make in _oversized():
            size = (path := Path(folder, name)).write_bytes(make())
            with ProcessPoolExecutor(1, context) as process:
                seconds, busy, megabytes = process.submit(_refuse, path).result()
            verdict = "met" if seconds <= _REFUSAL_SECONDS else "MISSED"
            yield [
                name,
                f"{size / 1e3:,.0f} kB",
                duration(seconds),
                duration(busy),
                f"{megabytes:,.0f} MB",
                verdict,
            ]


def _seconds_to_read(content: bytes, bars: int) -> float:
    start = time.perf_counter()
    assert len(read_prices(content).prices) == bars
    return time.perf_counter() - start


def _growth(usual: int) -> Iterator[list[str]]:
    for name, write in WRITERS.items():
        bars = min(usual, _XLS_ROWS // 10) if name == "XLS" else usual
        files = {count: write(_rows(count)) for count in (bars, 10 * bars)}
        small, large = (min(_seconds_to_read(f, n) for _ in range(3)) for n, f in files.items())
        verdict = "met" if large <= _MOST_GROWTH * small else "MISSED"
        yield [name, f"{bars:,}", duration(small), duration(large), f"{large / small:.1f}", verdict]


@click.command(help=__doc__)
@click.option("--usual", default=8_190, show_default=True, help="Bars in a usual file: a month's.")
def main(usual: int) -> None:
    print(machine())
    title = f"Refusals, each process capped at {_MEMORY_CAP / 1e9:g} GB"
    header = ["File", "Size", "Time", "Processor", "Memory added", f"Within {_REFUSAL_SECONDS} s"]
    print(table(title, header, _refusals()))
    header = ["Container", "Bars", "Time", "Ten times the bars", "Ratio", f"At most {_MOST_GROWTH}"]
    print(table("Growth, best of three", header, _growth(usual)))


if __name__ == "__main__":
    main()
