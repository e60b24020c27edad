"""Time, memory and gap, by the size and kind of request."""

import json
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from benchmarks.report import duration, power, table
from benchmarks.speed.cases import PENALTIES, SIGMAS, capped_requests, load_bars, paper_request
from benchmarks.speed.measure import Measured, measure
from benchmarks.speed.orders import desk_order, large_block
from blocksale import simulate_prices
from tests.harness import Json
from tests.published import QUALITY

METHODS = [("exact", 10**5), ("ts1", 10**9), ("ts2", 10**9), ("ils", 10**9)]
_FIGURES = ["Time", "Memory", "Gap", "Ended by"]
_PERMANENT_IMPACT_ALONE = ("prices", "quantity", "impact_bps", "penalty")


def _figures(*requests: Json) -> list[str]:
    return _shown(measure(*requests))


def _shown(measured: Measured) -> list[str]:
    seconds, megabytes, gap, stopped_by = measured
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
    ]
    rows = [
        [prices, power(steps), power(quantity), *_figures(paper_request(steps, quantity, prices))]
        for prices, (steps, quantity) in product(("flat", "sigma 0.7"), sizes)
    ]
    return table("Growth with T and N: arctan, beta 0.9", ["Prices", "T", "N", *_FIGURES], rows)


def growth_by_the_square_root_law() -> str:
    rows = []
    for has_others in (True, False):
        before = None
        for steps in (1000, 10**4, 10**5):
            measured = measure(long_order(steps, has_others))
            growth = f"{measured.seconds / before:.1f} times" if before else ""
            costs = "temporary impact, risk and caps" if has_others else "none"
            rows.append([costs, power(steps), *_shown(measured), growth])
            before = measured.seconds
    title = "Growth with T: the square-root law, flat prices, N = 10^9"
    return table(title, ["Other terms", "T", *_FIGURES, "Growth"], rows)


def long_order(steps: int, has_others: bool) -> Json:
    request = desk_order(steps, 10**9)
    return request if has_others else {name: request[name] for name in _PERMANENT_IMPACT_ALONE}


def large_blocks() -> str:
    rows, before = [], None
    for steps in (1000, 10**4, 10**5):
        measured = measure(large_block(steps, 10**9, steps_in_a_day=390))
        growth = f"{measured.seconds / before:.1f} times" if before else ""
        rows.append([power(steps), "10^9", 1, *_shown(measured), growth])
        before = measured.seconds
    for (steps, day), lot in product(((78, 78), (260, 26)), (1, 100)):
        orders = [large_block(steps, size, day) | {"lot_size": lot} for size in (10**6, 48 * 10**6)]
        orders += [order | {"execution": "even"} for order in orders]
        rows.append([steps, "10^6 and 48 million", lot, *_figures(*orders), ""])
    title = "Transient impact (targets: a gap of 1e-9, growth of 15 times, 500 MB)"
    return table(title, ["T", "N", "Lot", *_FIGURES, "Growth"], rows)


def lots_and_fees() -> str:
    kinds = orders_with_lots_and_fees()
    rows = [[f"{steps:,}", kind, len(orders), *_figures(*orders)] for steps, kind, orders in kinds]
    title = "Whole lots, fees and least trades: the worst of each kind"
    return table(title, ["T", "Orders", "How many", *_FIGURES], rows)


def orders_with_lots_and_fees() -> Iterator[tuple[int, str, list[Json]]]:
    for steps in (390, 1950):
        requests = _on_three_price_paths(desk_order(steps, 2000 * steps) | {"lot_size": 100})
        yield steps, "20 lots a step", requests
    for lots in (10**4, 10**5, 10**6, 10**8):
        day, even = desk_order(390, lots), lots / 390
        requests = [
            request | {"fee_per_trade": fee_bps * even / 100, "min_trade": round(least * even)}
            for speed in (day, day | {"temporary_impact": None, "risk_aversion": 0})
            for request in _on_three_price_paths(speed)
            for fee_bps, least in product((0.1, 1, 8), (0.5, 1, 2))
        ]
        yield 390, f"a fee and a least trade, {power(lots)} lots", requests


def _on_three_price_paths(request: Json) -> list[Json]:
    steps = len(request["prices"])
    drifting = [100 + 0.05 * step / steps for step in range(steps)]
    walk = simulate_prices(steps, sigma=0.0127, paths=1)
    return [request, request | {"prices": drifting, "side": "buy"}, request | {"prices": walk}]


def own_requests(files: tuple[Path, ...]) -> str:
    rows = [[file.name, *_figures(json.loads(file.read_text()))] for file in files]
    return table("Requests from files", ["File", *_FIGURES], rows)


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
    rows = []
    for (method, quantity), prices in product(METHODS, ("flat", "sigma 0.7")):
        request = paper_request(1000, quantity, prices) | {"method": method}
        rows.append([f"`{method}`", power(quantity), prices, *_figures(request)])
    title = "The other methods, with the certified bound: T = 1,000, arctan"
    return table(title, ["Method", "N", "Prices", *_FIGURES], rows)
