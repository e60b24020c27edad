"""Time, memory and gap, by the size and kind of request."""

from itertools import product
from pathlib import Path

from benchmarks.report import duration, power, table
from benchmarks.speed.cases import PENALTIES, SIGMAS, capped_requests, load_bars, paper_request
from benchmarks.speed.measure import measure
from tests.harness import Json
from tests.published import QUALITY

_FIGURES = ["Time", "Memory", "Gap", "Ended by"]


def _figures(*requests: Json) -> list[str]:
    seconds, megabytes, gap, stopped_by = measure(*requests)
    return [duration(seconds), f"{megabytes:.0f} MB", f"{gap:.1e}", stopped_by]


def paper_sizes() -> str:
    rows = []
    for prices in SIGMAS:
        cases = product(QUALITY, PENALTIES)
        requests = [paper_request(row.steps, row.quantity, prices, kind) for row, kind in cases]
        rows.append([prices, len(requests), *_figures(*requests)])
    title = "The worst over every size in the paper and its three penalties"
    return table(title, ["Prices", "Requests", *_FIGURES], rows)


def growth() -> str:
    sizes = [
        (100, 10**9),
        (1000, 10**8),
        (1000, 10**9),
        (1000, 10**10),
        (10**4, 10**9),
        (10**5, 10**9),
    ]
    rows = [
        [prices, power(steps), power(quantity), *_figures(paper_request(steps, quantity, prices))]
        for prices, (steps, quantity) in product(("flat", "sigma 0.7"), sizes)
    ]
    return table("Growth with T and N: arctan, beta 0.9", ["Prices", "T", "N", *_FIGURES], rows)


def desk_orders(files: tuple[Path, ...]) -> str:
    rows = []
    for steps in (390, 1950):
        name, bars = load_bars(files, steps)
        flat = bars | {"prices": [100] * steps}
        for prices, impact in product((bars, flat), ({"impact_bps": 150}, {"beta": 0.9})):
            source = name if prices is bars else "flat, same volumes"
            size = "beta 0.9" if "beta" in impact else "150 bps"
            rows.append(
                [f"{steps:,}", source, size, "10%", *_figures(*capped_requests(prices, impact))]
            )
    name, bars = load_bars(files, 23_400)
    capped = capped_requests(bars, {"impact_bps": 150})
    uncapped = [request | {"max_participation": None} for request in capped]
    rows.append(["23,400", name, "150 bps", "none", *_figures(*uncapped)])
    title = "Desk orders: the worst over N from 10^5 to 10^9 and three penalties"
    return table(title, ["T", "Prices", "Impact", "Cap", *_FIGURES], rows)


def other_methods() -> str:
    cases = [("exact", 10**5), ("ts1", 10**9), ("ts2", 10**9), ("ils", 10**9)]
    rows = []
    for (method, quantity), prices in product(cases, ("flat", "sigma 0.7")):
        request = paper_request(1000, quantity, prices) | {"method": method}
        rows.append([f"`{method}`", power(quantity), prices, *_figures(request)])
    title = "The other methods, with the certified bound: T = 1,000, arctan"
    return table(title, ["Method", "N", "Prices", *_FIGURES], rows)
