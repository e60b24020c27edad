"""How many of a desk's orders are proved in good time."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from pydantic import ValidationError

from benchmarks.report import duration, table
from benchmarks.speed.measure import timed
from benchmarks.speed.orders import realistic_order
from blocksale import Request
from tests.harness import Json

_ORDERS = 500
_FIRST_SEED = 10_000  # the solver was tuned on lower ones
_GOOD_SECONDS = 2
_TIME_LIMIT = 10


def census() -> str:
    times, gaps, slow = defaultdict(list), defaultdict(list), []
    for seed, order, description in itertools.islice(_possible_orders(), _ORDERS):
        result, seconds = timed(order | {"options": {"time_limit": _TIME_LIMIT}})
        for kind in ("All", _kind(order)):
            times[kind].append(seconds if result.optimal else float("inf"))
            gaps[kind].append(result.gap)
        if seconds > _GOOD_SECONDS or not result.optimal:
            slow.append([seed, _kind(order), description, duration(seconds), f"{result.gap:.0e}"])
    rows = [
        [kind, len(each), duration(median(each)), *_shares(each), f"{max(gaps[kind]):.0e}"]
        for kind, each in sorted(times.items())
    ]
    within = [f"Proved in {seconds} s" for seconds in (0.1, _GOOD_SECONDS, _TIME_LIMIT)]
    summary = table("The census", ["Orders", "How many", "Median", *within, "Widest gap"], rows)
    return summary + "\n" + table("The slow ones", ["Seed", "Kind", "Order", "Time", "Gap"], slow)


def _possible_orders() -> Iterator[tuple[int, Json, str]]:
    for seed in itertools.count(_FIRST_SEED):
        order, prices, penalty = realistic_order(seed)
        try:
            Request.model_validate(order)
        except ValidationError:
            continue
        yield seed, order, f"{len(order['prices']):,} steps, {prices} prices, {penalty}"


def _kind(order: Json) -> str:
    if order.keys() & {"fee_per_trade", "min_trade"}:
        return "With a fee or a least trade"
    if order.keys() & {"temporary_impact", "urgency"}:
        return "With speed or risk"
    return "With lasting impact alone"


def _shares(times: list[float]) -> list[str]:
    limits = (0.1, _GOOD_SECONDS, _TIME_LIMIT)
    return [f"{sum(each <= limit for each in times) / len(times):.1%}" for limit in limits]
