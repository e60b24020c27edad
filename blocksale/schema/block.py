"""The fields that every order has."""

from typing import Literal

import numpy as np
from pydantic import AliasChoices, Field

from blocksale.model.arrays import Floats
from blocksale.schema.fields import Input, Prices, SomeShares


class Block(Input):
    prices: Prices = Field(description="The forecast price at each step, in currency per share.")
    quantity: SomeShares = Field(
        validation_alias=AliasChoices("quantity", "N"),
        description="The block to trade, in shares. Also read as `N`.",
    )
    side: Literal["sell", "buy"] = Field(
        "sell", description="A purchase has negative proceeds, as on a broker's statement."
    )


def per_step(block: Block, values: float | list[float] | None) -> Floats:
    """One number or one for each step, as an array; zeros if there is none."""
    if isinstance(values, list):
        return np.fromiter(values, np.float64, len(values))
    return np.full(len(block.prices), values or 0, np.float64)
