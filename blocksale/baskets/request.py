"""A basket as callers send it, and its translation into arrays."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    ConfigDict,
    Field,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from blocksale.baskets.correlation import Correlation
from blocksale.baskets.correlation_fields import Rows, from_loadings, from_matrix, in_order_of
from blocksale.baskets.orders import (
    MAX_ORDER_STEPS,
    MAX_ORDERS,
    BasketOrder,
    validated_orders,
)
from blocksale.schema.aversion import AVERSIONS, AversionFields, aversion_field
from blocksale.schema.errors import refuse
from blocksale.schema.fields import WHOLE, Input, Name, Number
from blocksale.schema.source import Source

_DESK_ORDER = {
    "impact_bps": 8,
    "penalty": {"kind": "power", "exponent": 1},
    "volumes": [300_000, 150_000, 150_000, 400_000],
    "temporary_impact": {"bps": 10},
    "volatility_bps": 60,
}
EXAMPLE: dict[str, Any] = {
    "orders": [
        {"security": "ACME", "side": "sell", "quantity": 60_000, "prices": [50] * 4, **_DESK_ORDER},
        {"security": "BOLT", "side": "buy", "quantity": 20_000, "prices": [125] * 4, **_DESK_ORDER},
    ],
    "correlation": [[1, 0.7], [0.7, 1]],
    "urgency": "medium",
}


class BasketOptions(Input):
    """How long and how finely to search."""

    time_limit: Annotated[Number, Field(gt=0, le=1e7)] = Field(
        600, description="Seconds for the whole basket."
    )
    gap: Annotated[Number, Field(ge=1e-12, le=1e6)] = Field(
        1e-9, description="The gap that counts as optimal, as a fraction of the gross value."
    )
    frontier: Annotated[int, Field(strict=True, ge=2, le=25), WHOLE] | None = Field(
        None,
        description="Also give this many proved plans from patient to urgent, spread evenly in "
        "risk, within the same time limit.",
    )


class Basket(AversionFields):
    """Purchases and sales over the same steps, whose risk is charged as a whole."""

    __slots__ = ("_correlation",)  # as an order keeps its arrays

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE]})

    orders: list[BasketOrder] = Field(
        min_length=1,
        max_length=MAX_ORDERS,
        description=f"Orders over the same steps, with all prices in one currency. The orders "
        f"times the steps may be {MAX_ORDER_STEPS:,}. A step that cannot trade has a cap of 0.",
    )
    correlation: Rows | None = Field(
        None, description="Of the prices' moves: a matrix with a row and a column for each order."
    )
    factor_loadings: Rows | None = Field(
        None,
        description="Instead of `correlation`: a row for each order, whose products with the "
        "other rows are its correlations.",
    )
    options: BasketOptions = Field(
        BasketOptions(), description="The time limit, the gap and the frontier."
    )
    label: Name | None = Field(None, description="Your name for this basket, as text.")
    source: Source | None = Field(None, description="What the forecast assumed for the whole list.")

    @field_validator("orders", mode="wrap")
    @classmethod
    def _all_at_once(cls, given: Any, as_list: ValidatorFunctionWrapHandler) -> Any:
        return (
            validated_orders(given) if isinstance(given, list | tuple) and given else as_list(given)
        )

    @field_validator("correlation", "factor_loadings", mode="before")
    @classmethod
    def _by_label(cls, rows: Any, info: ValidationInfo) -> Any:
        return in_order_of([order.security for order in info.data.get("orders", ())], rows)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        aversion_field(self)
        if self.correlation and self.factor_loadings:
            refuse("correlation and factor_loadings say the same: keep one", "factor_loadings")
        if self.orders[0].volatility_bps is None:
            for name in filter(vars(self).get, (*AVERSIONS, "correlation", "factor_loadings")):
                refuse("It is about the risk that prices move: add each volatility_bps", name)
            if self.options.frontier:
                refuse(
                    "It weighs cost against risk: add each volatility_bps", "options", "frontier"
                )
        correlation_of(self)
        return self


def correlation_of(basket: Basket) -> tuple[Correlation, list[str]]:
    """The correlation, and notes on how it was mended. It is factorised once, unless changed."""
    names = [order.security for order in basket.orders]
    rows = basket.correlation or basket.factor_loadings
    if rows is None:
        return Correlation(np.zeros((len(names), 0))), []
    names_then, rows_then, found = getattr(basket, "_correlation", (None, None, None))
    if (names, rows) != (names_then, rows_then):
        found = from_matrix(rows, names) if basket.correlation else from_loadings(rows, names)
        object.__setattr__(basket, "_correlation", (names, [row.copy() for row in rows], found))
    return found  # type: ignore[return-value]
