"""A basket's fields with a person's changes laid over them: a command's flags, or a form."""

from collections.abc import Collection, Mapping
from typing import Any

from blocksale.baskets.request import Basket
from blocksale.schema.amendments import overlaid

# The limits and costs that a list's columns can give to each order.
OWN_TERMS = ("lot_size", "min_trade", "max_participation", "half_spread_bps", "fee_per_trade")


def amended_basket(
    fields: Mapping[str, Any], changes: Mapping[str, Any], own: Collection[str] = OWN_TERMS
) -> Basket:
    """The valid basket, or a `ValidationError`. Changes are keyed as for `overlaid`.

    One that names no field of the basket goes to each order. An order keeps those of its fields
    that are in `own`.
    """
    whole = {
        path: v for path, v in changes.items() if path.partition(".")[0] in Basket.model_fields
    }
    orders = []
    for order in fields["orders"]:
        kept = {*whole, *(name for name in own if name in order)}
        orders.append(_amended_order(order, {p: v for p, v in changes.items() if p not in kept}))
    return Basket.model_validate(overlaid(fields, whole) | {"orders": orders})


def _amended_order(order: Mapping[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    caps, cap = order.get("max_per_step"), changes.pop("max_per_step", None)
    if cap is not None:  # a closed market stays closed
        changes["max_per_step"] = [each and cap for each in caps] if isinstance(caps, list) else cap
    return overlaid(order, changes)
