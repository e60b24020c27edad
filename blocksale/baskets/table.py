"""All of a basket's schedules as columns."""

from collections.abc import Mapping
from typing import Any

from blocksale.baskets.request import Basket
from blocksale.baskets.result import BasketResult
from blocksale.reports.table import schedule_table


def basket_table(basket: Basket | Mapping[str, Any], result: BasketResult) -> dict[str, list[Any]]:
    """`security`, `side` and the columns of `schedule_table`, with a row for each order and step.

    A column that only some orders have is None for the others.
    """
    orders = Basket.model_validate(basket).orders
    if [order.security for order in orders] != [plan.security for plan in result.orders]:
        raise ValueError("The result is that of another basket: their securities differ")
    steps = len(orders[0].prices)
    tables: list[dict[str, list[Any]]] = [
        {
            "security": [order.security] * steps,
            "side": [order.side] * steps,
            **schedule_table(order, plan.schedule),
        }
        for order, plan in zip(orders, result.orders, strict=True)
    ]
    names = dict.fromkeys(name for table in tables for name in table)
    blank = [None] * steps
    return {name: [cell for table in tables for cell in table.get(name, blank)] for name in names}
