"""What the plots need of each step beyond the request and the result: its times, cap and price."""

from datetime import datetime, timedelta, timezone
from typing import Any

import numpy as np

from blocksale import Basket
from blocksale.kinds import AnyRequest
from blocksale.reports.figures import expected_prices
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.fields import MAX_SHARES
from blocksale.schema.order import Order, problem_of

Json = dict[str, Any]

_DAY_MS = 86_400_000


def steps_of(request: AnyRequest, result: Json) -> Json:
    """The script calls this a `line`. `result` is as JSON, and a basket's orders share times."""
    orders = request.orders if isinstance(request, Basket) else [request]
    plans = zip(orders, result.get("orders", [result]), strict=True)
    return _times(orders[0]) | {
        "orders": [_caps_and_prices(order, plan["schedule"]) for order, plan in plans],
        "horizons": _lengths(orders[0], [each["steps"] for each in result.get("horizons") or ()]),
    }


def _lengths(order: Order, horizons: list[int]) -> list[Json]:
    """In days, unless one of the horizons ends within a day."""
    if not horizons:
        return []
    timeline = timeline_of(order)
    ends = timeline.days()
    if timeline.timed and set(horizons) <= set(ends):
        return [{"length": ends.index(steps) + 1, "unit": "day"} for steps in horizons]
    return [{"length": steps, "unit": "step"} for steps in horizons]


def _times(order: Order) -> Json:
    timeline, count = timeline_of(order), len(order.prices)
    if not timeline.timed:
        numbers = {"starts": [*range(count)], "ends": [*range(1, count + 1)]}
        return {"kind": "steps", "labels": order.timestamps, **numbers}
    starts, ends = zip(*map(timeline.bounds, range(count)), strict=True)
    on_the_clock = [*map(_milliseconds, starts)]
    return {
        "kind": "days" if timeline.daily else "clock",
        "starts": on_the_clock,
        "ends": [*map(_milliseconds, ends)],
        "days": [*dict.fromkeys(start - start % _DAY_MS for start in on_the_clock)],
        "dated": timeline.dated,
        "zone": None if timeline.daily else _zone(order, starts),
    }


def _milliseconds(instant: datetime) -> float:
    """As if its clock were UTC's, so that the browser's own zone changes nothing."""
    return (instant.replace(tzinfo=None) - datetime(1970, 1, 1)) / timedelta(milliseconds=1)


def _zone(order: Order, starts: tuple[datetime, ...]) -> str:
    offsets = dict.fromkeys(start.utcoffset() for start in starts)
    known = ", then ".join(str(timezone(each)) for each in offsets if each is not None)
    known = known.replace("-", "\N{MINUS SIGN}")
    name = order.source and order.source.timezone
    if name and name != known:
        return f"{name.replace('_', ' ')} ({known})"
    return known or "the file's local time"


def _caps_and_prices(order: Order, schedule: list[int]) -> Json:
    problem = problem_of(order)
    before, after = expected_prices(problem, np.array(schedule))
    return {
        "caps": [None if cap >= MAX_SHARES else cap for cap in problem.limits.most.tolist()],
        "expected": {"before": before.tolist(), "after": after.tolist()},
    }
