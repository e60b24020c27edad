"""How many of a desk's orders are proved in good time."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator
from statistics import median

from pydantic import ValidationError

from benchmarks.report import duration, table
from benchmarks.speed.measure import timed
from benchmarks.speed.orders import realistic_large_block, realistic_order
from blocksale import Request
from tests.harness import Json

_FIRST_SEED = 10_000  # the solver was tuned on lower ones
_GOOD_SECONDS = 2
_TIME_LIMIT = 10

_Draw = Callable[[int], tuple[Json, str, str]]


def census() -> str:
    return _census("The census", realistic_order, 500, _kind)


def census_of_large_blocks() -> str:
    title = "The census of orders with transient impact (target: 95% in 2 s)"
    return _census(title, realistic_large_block, 200, _kind_of_large_block)


def _census(title: str, draw: _Draw, count: int, kind_of: Callable[[Json], str]) -> str:
    times, gaps, slow = defaultdict(list), defaultdict(list), []
    for seed, order, description in itertools.islice(possible_orders(draw), count):
        result, seconds = timed(order | {"options": {"time_limit": _TIME_LIMIT}})
        for kind in ("All", kind_of(order)):
            times[kind].append(seconds if result.optimal else float("inf"))
            gaps[kind].append(result.gap)
        if seconds > _GOOD_SECONDS or not result.optimal:
            slow.append(
                [seed, kind_of(order), description, duration(seconds), f"{1e4 * result.gap:.0e}"]
            )
    rows = [
        [kind, len(each), duration(median(each)), *_shares(each), f"{max(gaps[kind]):.0e}"]
        for kind, each in sorted(times.items())
    ]
    within = [f"Proved in {seconds} s" for seconds in (0.1, _GOOD_SECONDS, _TIME_LIMIT)]
    summary = table(title, ["Orders", "How many", "Median", *within, "Widest gap"], rows)
    return (
        summary + "\n" + table("The slow ones", ["Seed", "Kind", "Order", "Time", "Gap, bps"], slow)
    )


def possible_orders(draw: _Draw) -> Iterator[tuple[int, Json, str]]:
    for seed in itertools.count(_FIRST_SEED):
        order, prices, penalty = draw(seed)
        try:
            Request.model_validate(order)
        except ValidationError:
            continue
        yield seed, order, f"{len(order['prices']):,} steps, {prices} prices, {penalty}"


def _kind(order: Json) -> str:
    if order.keys() & {"fee_per_trade", "min_trade"}:
        return "With a fee or a least trade"
    if order.keys() & {"temporary_impact", "urgency"}:
        return "With temporary impact or risk"
    return "With permanent impact alone"


def _kind_of_large_block(order: Json) -> str:
    if order.keys() & {"fee_per_trade", "min_trade"}:
        return "With a fee or a least trade"
    return "With a table as g" if order["penalty"]["kind"] == "table" else "With a power law as g"


def _shares(times: list[float]) -> list[str]:
    limits = (0.1, _GOOD_SECONDS, _TIME_LIMIT)
    return [f"{sum(each <= limit for each in times) / len(times):.1%}" for limit in limits]
