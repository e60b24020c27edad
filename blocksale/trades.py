"""A plan's trades as columns, for an order system."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from blocksale.baskets.request import Basket
from blocksale.baskets.result import BasketResult
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.order import Order
from blocksale.schema.request import Request
from blocksale.schema.result import Result

_COLUMNS = ("security", "side", "start", "end", "shares")


def orders_table(
    request: Order | Basket | Mapping[str, Any], result: Result | BasketResult | Sequence[int]
) -> dict[str, list[Any]]:
    """The columns of `orders.csv`, with a row for each trade of an order or a basket, by time.

    Times are ISO 8601 texts, with UTC offsets where the zone is known. A step without a time has
    its timestamp or its number as `start`, and no `end`.
    """
    plans: list[tuple[Order, Sequence[int]]]
    if isinstance(result, BasketResult):
        orders = Basket.model_validate(request).orders
        if [order.security for order in orders] != [plan.security for plan in result.orders]:
            raise ValueError("The result is that of another basket: their securities differ")
        plans = [(order, plan.schedule) for order, plan in zip(orders, result.orders, strict=True)]
    else:
        order = request if isinstance(request, Order) else Request.model_validate(request)
        plans = [(order, result.schedule if isinstance(result, Result) else result)]
    trades = sorted((each for plan in plans for each in _trades(*plan)), key=lambda each: each[0])
    return {name: [row[place] for _, row in trades] for place, name in enumerate(_COLUMNS)}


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
