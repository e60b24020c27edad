"""How often a forecast has a day's real hours, and how well a morning foretells the afternoon.

Run `python -m benchmarks.hours FOLDER`, on a folder with the histories that `TRUTH` names.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from benchmarks.report import machine, table
from blocksale.files import Bars, Reading, read_bars
from blocksale.forecasts import Forecasting, make_forecast

FIRST_DAYS = 20  # are only learnt from
NOON_DAYS, NOON_TARGET = 40, 0.19
_US_HALF_DAYS = "2019-07-03 2019-11-29 2019-12-24 2024-07-03 2024-11-29 2024-12-24 2025-07-03 2025-11-28 2025-12-24"  # noqa: E501
_HONG_KONG_HALF_DAYS = "2020-12-24 2020-12-31 2021-02-11 2021-12-24 2021-12-31 2022-01-31"
_ASH_WEDNESDAYS = "2024-02-14 2025-03-05"


class Market(NamedTuple):
    """Its hours are written out here, so that no calendar is tested against itself."""

    exchange: str
    zone: str

    def hours(self, day: date) -> tuple[str, tuple[str, ...]]:
        """The open, and each close that counts as right."""
        if self.exchange == "XNYS":
            return "09:30", ("13:00" if str(day) in _US_HALF_DAYS else "16:00",)
        if self.exchange == "XHKG":
            return "09:30", ("12:00" if str(day) in _HONG_KONG_HALF_DAYS else "16:00",)
        if self.exchange == "XTKS":  # orders gather for the closing auction from 15:25
            return "09:00", ("15:25", "15:30")
        # Brazil closes an hour earlier while New York has summer time.
        noon = datetime(day.year, day.month, day.day, 12, tzinfo=ZoneInfo("America/New_York"))
        opens = "13:00" if str(day) in _ASH_WEDNESDAYS else "10:00"
        return opens, ("17:00" if noon.dst() else "18:00",)


TRUTH = {
    "us_": Market("XNYS", "America/New_York"),
    "volumes_": Market("XNYS", "America/New_York"),
    "b3_": Market("BVMF", "America/Sao_Paulo"),
    "tokyo_": Market("XTKS", "Asia/Tokyo"),
    "hk_": Market("XHKG", "Asia/Hong_Kong"),
}


def market_of(path: Path) -> Market:
    return next(market for prefix, market in TRUTH.items() if path.name.startswith(prefix))


def bars_of(path: Path) -> Bars:
    return read_bars(path, Reading(), max_rows=10**6, history=True)


def local(moment: datetime, market: Market) -> datetime:
    return moment.astimezone(ZoneInfo(market.zone)) if moment.tzinfo else moment


def walk(path: Path, *, with_exchange: bool, every: int = 1) -> Iterator[tuple[date, bool, bool]]:
    """For each date: whether its first and last step are right, and whether the plan warns."""
    bars, market = bars_of(path), market_of(path)
    dates = sorted({local(moment, market).date() for moment in bars.times})
    # Without the exchange no zone is given either, since that would bring in the calendar.
    given = {"exchange": market.exchange} if with_exchange else {}
    for day in dates[FIRST_DAYS::every]:
        options = Forecasting(
            quantity=100, date=day, price=10, daily_volatility_bps=100, daily_volume=1e6, **given
        )
        try:
            plan = make_forecast(bars, options)
        except ValueError:
            yield day, False, True
            continue
        edges = plan.request["timestamps"][0], plan.request["source"]["closes"][-1]
        first, close = (local(datetime.fromisoformat(each), market) for each in edges)
        opens, closes = market.hours(day)
        is_right = (first.date(), f"{first:%H:%M}") == (day, opens) and f"{close:%H:%M}" in closes
        yield day, is_right, any("are in UTC" not in each for each in plan.warnings)


def hours_row(path: Path, every: int) -> list[object]:
    row: list[object] = [path.name.partition(".")[0]]
    for with_exchange in (True, False):
        _, right, warned = map(
            np.array, zip(*walk(path, with_exchange=with_exchange, every=every), strict=True)
        )
        target = {True: " (target 99%)", False: " (target 95%)"}[with_exchange] * (
            "thin" in path.name
        )
        row += [len(right)] * with_exchange
        row += [f"{right.mean():.1%}{target}", np.sum(~right & ~warned)]
    return row


def noon_errors(path: Path, days: int = NOON_DAYS) -> Iterator[tuple[float, float]]:
    """The forecast volume after noon over the real one: re-planned, and as in the morning."""
    bars, afternoons = bars_of(path), defaultdict(list)
    for moment, volume in zip(bars.times, bars.volumes, strict=True):
        if moment.hour >= 12 and volume:
            afternoons[moment.date()].append(volume)
    whole = [(day, sum(volumes)) for day, volumes in afternoons.items() if len(volumes) == 16]
    for day, real in whole[-days:]:
        plans = (
            make_forecast(bars, Forecasting(quantity=100, price=10, date=day, **when))
            for when in ({"now": "12:00"}, {"start": "12:00"})
        )
        replanned, stale = (sum(plan.request["volumes"]) / real for plan in plans)
        yield replanned, stale


def noon_rows(paths: list[Path]) -> Iterator[list[object]]:
    ratios = {path.name.partition(".")[0]: np.array([*noon_errors(path)]) for path in paths}
    ratios[f"All (target {NOON_TARGET})"] = np.vstack([*ratios.values()])
    for name, each in ratios.items():
        errors = [*np.abs(np.log(each)).mean(axis=0), *np.abs(each - 1).mean(axis=0)]
        yield [name, *(f"{error:.3f}" for error in errors)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--every", type=int, default=6, help="plan every so many dates; all of the thin stock's"
    )
    arguments = parser.parse_args()
    paths = sorted(arguments.folder.glob("*.csv.gz"))
    print(machine())
    header = [
        "History",
        "Dates",
        "Right with exchange",
        "Silently wrong",
        "Without",
        "Silently wrong",
    ]
    rows = (hours_row(path, 1 if "thin" in path.name else arguments.every) for path in paths)
    print(table("Dates with the right first and last step", header, rows))
    header = ["History", "Mean error in logs", "not re-planned", "As a share", "not re-planned"]
    volumes = [path for path in paths if path.name.startswith("volumes_")]
    print(table("The rest of the day's volume, at noon", header, noon_rows(volumes)))


if __name__ == "__main__":
    main()
