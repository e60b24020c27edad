"""How good forecasts are on real bars, and how quick: `python -m benchmarks.forecasts --help`."""

import argparse
import statistics
import time
from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from benchmarks.report import duration, machine, table
from blocksale import evaluate, forecast, read_prices, solve
from blocksale.model.arrays import Floats

ZONE, OPEN, STEPS = "America/New_York", 9 * 60 + 30, 78
FIRST_DAYS = 5  # are only learnt from
ORDER = 0.05  # of the daily volume


class Score(NamedTuple):
    """Of one day: the shares of its volume that are misplaced, then temporary costs in bps."""

    misplaced: float
    misplaced_by_mean: float
    misplaced_by_twap: float
    cost: float
    cost_of_twap: float
    cost_of_hindsight: float


def real_volumes(path: Path) -> dict[date, Floats]:
    """Each whole session's volumes by five minutes, summed here rather than by the forecast."""
    found, days = read_prices(path), {}
    for text, volume in zip(found.timestamps, found.volumes, strict=True):
        moment = datetime.fromisoformat(text)
        moment = moment.astimezone(ZoneInfo(ZONE)) if moment.tzinfo else moment
        step = (60 * moment.hour + moment.minute - OPEN) // 5
        if 0 <= step < STEPS:
            days.setdefault(moment.date(), np.zeros(STEPS))[step] += volume
    return {day: volumes for day, volumes in days.items() if volumes.all()}


def walk_forward(path: Path) -> Iterator[Score]:
    days, file = real_volumes(path), path.read_bytes()
    curves = [volumes / volumes.sum() for volumes in days.values()]
    for index, (day, real) in list(enumerate(days.items()))[FIRST_DAYS:]:
        quantity = round(ORDER * np.median([each.sum() for each in days.values()][:index]))
        request = forecast(file, quantity=quantity, date=day, timezone=ZONE).request
        plan, even = np.array(solve(request).schedule), np.ones(STEPS)
        mean = np.mean(curves[:index][-20:], axis=0)
        yield Score(
            *(misplaced(pace, real) for pace in (plan, mean, even)),
            *(temporary_bps(request | {"volumes": real}, pace) for pace in (plan, even, real)),
        )


def misplaced(pace: Floats, real: Floats) -> float:
    return float(np.abs(pace / pace.sum() - real / real.sum()).sum() / 2)


def temporary_bps(request: dict, pace: Floats) -> float:
    done = np.round(request["quantity"] * np.cumsum(pace) / pace.sum())
    costs = evaluate(request | {"schedule": np.diff(done, prepend=0)}).costs
    return 10_000 * costs.temporary / (request["quantity"] * request["prices"][0])


def quality_row(path: Path) -> list[object]:
    scores = list(walk_forward(path))
    mean = Score(*np.mean(scores, axis=0))
    return [
        path.stem,
        len(scores),
        *(f"{share:.3f}" for share in mean[:3]),
        f"{mean.cost:.2f} bps",
        *(f"{mean.cost / other - 1:+.1%}" for other in mean[4:]),
    ]


def month_of_minutes(minutes: range) -> bytes:
    random, rows = np.random.default_rng(0), ["Time,Open,High,Low,Close,Volume"]
    for day in np.busday_offset("2025-03-03", range(22)).tolist():
        midnight = datetime(day.year, day.month, day.day, tzinfo=ZoneInfo(ZONE))
        for minute, price in zip(minutes, random.normal(50, 0.02, len(minutes)), strict=True):
            volume = random.integers(5000, 20_000) // (1 if 0 <= minute - OPEN < 390 else 50)
            rows.append(f"{midnight + timedelta(minutes=minute)},{f'{price:.2f},' * 4}{volume}")
    return "\n".join(rows).encode()


def seconds(work: Callable[[], object]) -> float:
    """The median of five runs, after one that loads what it needs."""
    times = []
    for _ in range(6):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times[1:])


def timing_rows(paths: list[Path]) -> Iterator[list[object]]:
    files = {
        "22 simulated days of minute bars": month_of_minutes(range(OPEN, OPEN + 390)),
        "the same with extended hours": month_of_minutes(range(4 * 60, 20 * 60)),
        **{path.stem: path.read_bytes() for path in paths},
    }
    for name, file in files.items():
        taken = seconds(lambda file=file: forecast(file, quantity=100_000, timezone=ZONE))
        yield [f"Forecast from {name}, {len(file.splitlines()) - 1:,} rows", duration(taken)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--bars",
        nargs="+",
        type=Path,
        default=[],
        help="files of a US stock's bars, of five minutes or less and stamped at their starts",
    )
    paths = parser.parse_args().bars
    print(machine())
    if paths:
        header = ["Bars", "Days", "Misplaced", "by a plain mean", "by TWAP"]
        header += ["Temporary cost", "against TWAP", "against hindsight VWAP"]
        print(table("Each day planned from earlier days", header, map(quality_row, paths)))
    print(table("Time", ["Work", "Time"], timing_rows(paths)))


if __name__ == "__main__":
    main()
