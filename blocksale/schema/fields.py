"""The value types that requests are made of."""

from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag
from pydantic_core import PydanticCustomError

MAX_STEPS = 100_000
MAX_SHARES = 10**12


class Input(BaseModel):
    # An unknown field is an error, so that a misspelt limit is never ignored.
    model_config = ConfigDict(extra="forbid", frozen=True, hide_input_in_errors=True)


def _whole(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if not isinstance(value, float):
        return value
    if not value.is_integer():
        raise PydanticCustomError("whole_number", "Input should be a whole number, such as 100")
    return int(value)


def _listed(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _shape(value: Any) -> str:
    return "<each>" if isinstance(value, list | tuple) or np.ndim(value) else "<one>"


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Shares = Annotated[int, Field(strict=True, ge=0, le=MAX_SHARES), BeforeValidator(_whole)]
SomeShares = Annotated[int, Field(strict=True, ge=1, le=MAX_SHARES), BeforeValidator(_whole)]

PER_STEP = Field(min_length=1, max_length=MAX_STEPS, fail_fast=True)
FROM_ARRAY = BeforeValidator(_listed)

Schedule = Annotated[list[Shares], PER_STEP, FROM_ARRAY]
SharesPerStep = Annotated[
    Annotated[Shares, Tag("<one>")] | Annotated[Schedule, Tag("<each>")], Discriminator(_shape)
]
