"""The plan of an order or a basket as columns: a dict of lists, which pandas and Polars take."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from blocksale.baskets.request import Basket
from blocksale.baskets.result import BasketResult
from blocksale.reports.table import columns_of
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.order import Order
from blocksale.schema.request import Request
from blocksale.schema.result import Result

_Asked = Order | Basket | Mapping[str, Any]
_Planned = Result | BasketResult | Sequence[int]
_TRADE_COLUMNS = ("security", "side", "start", "end", "shares")


def schedule_table(request: _Asked, result: _Planned) -> dict[str, list[Any]]:
    """The columns of `schedule.csv`, with a row for each step.

    `result` is the request's result, or for one order any schedule, such as a benchmark's. Without
    `timestamps`, the time is the step's number from 0. A basket has these rows for each order,
    after its `security` and `side`. A column that only some orders have is None for the others.
    """
    plans = _plans(request, result)
    if not isinstance(result, BasketResult):
        return columns_of(*plans[0])
    steps = len(plans[0][1])
    tables: list[dict[str, list[Any]]] = [
        {
            "security": [order.security] * steps,
            "side": [order.side] * steps,
            **columns_of(order, schedule),
        }
        for order, schedule in plans
    ]
    names = dict.fromkeys(name for table in tables for name in table)
    blank = [None] * steps
    return {name: [cell for table in tables for cell in table.get(name, blank)] for name in names}


def orders_table(request: _Asked, result: _Planned) -> dict[str, list[Any]]:
    """The columns of `orders.csv`, with a row for each trade, by time.

    Times are ISO 8601 texts, with UTC offsets where the zone is known. A step without a time has
    its timestamp or its number as `start`, and no `end`.
    """
    trades = [each for plan in _plans(request, result) for each in _trades(*plan)]
    trades.sort(key=lambda each: each[0])
    return {name: [row[place] for _, row in trades] for place, name in enumerate(_TRADE_COLUMNS)}


def _plans(request: _Asked, result: _Planned) -> list[tuple[Order, Sequence[int]]]:
    if not isinstance(result, BasketResult):
        order = request if isinstance(request, Order) else Request.model_validate(request)
        return [(order, result.schedule if isinstance(result, Result) else result)]
    orders = Basket.model_validate(request).orders
    if [order.security for order in orders] != [plan.security for plan in result.orders]:
        raise ValueError("The result is that of another basket: their securities differ")
    return [(order, plan.schedule) for order, plan in zip(orders, result.orders, strict=True)]


def _trades(order: Order, schedule: Sequence[int]) -> Iterator[tuple[int, tuple[Any, ...]]]:
    timeline = timeline_of(order)
    if len(schedule) != len(timeline):
        raise ValueError(f"The schedule must have shares for each of {len(timeline):,} steps")
    for step, shares in enumerate(schedule):
        if not shares:
            continue
        times: list[Any] = [order.timestamps[step] if order.timestamps else step, None]
        if timeline.timed:
            bounds = timeline.bounds(step)
            times = [(each if timeline.dated else each.timetz()).isoformat() for each in bounds]
        yield step, (order.security, order.side, *times, shares)
