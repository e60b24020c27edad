"""The value types that requests are made of."""

from datetime import date, time
from decimal import Decimal
from functools import cache
from typing import Annotated, Any

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    model_validator,
)
from pydantic_core import PydanticCustomError

from blocksale.model import limits
from blocksale.schema.errors import refuse_misspelt

MAX_STEPS = 100_000
MAX_SHARES = limits.MAX_SHARES


class Input(BaseModel):
    # An unknown field is an error, so that a misspelt limit is never ignored.
    model_config = ConfigDict(extra="forbid", frozen=True, hide_input_in_errors=True)

    @model_validator(mode="before")
    @classmethod
    def _spelt_right(cls, given: Any) -> Any:
        names = _names(cls)
        if isinstance(given, dict):
            unknown = [key for key in given if names.get(key) != key and isinstance(key, str)]
            refuse_misspelt(filter(str.isascii, unknown), names)
        return given


@cache
def _names(model: type[BaseModel]) -> dict[str, str]:
    """Each name that a field is read by, and the path to each field of a part such as `options`."""
    names: dict[str, str] = {}
    for name, field in model.model_fields.items():
        aliases = getattr(field.validation_alias, "choices", [field.alias or name])
        names |= {alias: alias for alias in aliases}
        inner = getattr(field.annotation, "model_fields", [])
        names |= {each: f"{name}.{each}" for each in inner}
    return names


def int_if_whole(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Decimal) and value.is_finite() and value == value.to_integral_value():
        value = float(value)  # exact for any number of shares, and no work for a huge exponent
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _whole(value: Any) -> Any:
    value = int_if_whole(value)
    if isinstance(value, float | Decimal):
        raise PydanticCustomError("whole_number", "Input should be a whole number, such as 100")
    return value


def _listed(value: Any) -> Any:
    """NumPy's, pandas' and Polars' columns as lists."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return value.to_list() if hasattr(value, "to_list") else value


def _each_whole(values: Any) -> Any:
    values = _listed(values)
    if isinstance(values, str | bytes | dict) or not hasattr(values, "__iter__"):
        return values
    if isinstance(values, list) and set(map(type, values)) <= {int, type(None)}:
        return values
    return map(int_if_whole, values)


def _blanks_as_null(values: Any) -> Any:
    """A column of numbers has NaN, or pandas' NA, for a blank cell."""
    cells = _listed(values)
    if cells is values or not isinstance(cells, list):
        return values
    return [None if str(cell) in ("nan", "<NA>") else cell for cell in cells]


def _as_texts(values: Any) -> Any:
    # NumPy would list its finest times as integers.
    is_times = isinstance(values, np.ndarray) and values.dtype.kind == "M" and values.ndim == 1
    values = list(values) if is_times else _listed(values)
    if not isinstance(values, list | tuple) or set(map(type, values)) == {str}:
        return values
    return map(as_text, values)


def as_text(value: Any) -> Any:
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item() if value.dtype != "M8[D]" else value.item()
    is_time = isinstance(value, date | time) and value == value  # a missing time equals nothing
    return value.isoformat() if is_time else value


def _shape(value: Any) -> str:
    if isinstance(value, int | float):
        return "<one>"
    return "<each>" if isinstance(value, list | tuple) or np.ndim(value) else "<one>"


WHOLE = BeforeValidator(_whole)

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
_Count = Annotated[int, Field(strict=True, ge=0, le=MAX_SHARES)]
Shares = Annotated[_Count, WHOLE]
SomeShares = Annotated[int, Field(strict=True, ge=1, le=MAX_SHARES), WHOLE]
_Bps = Annotated[Number, Field(ge=0, le=10_000)]

PER_STEP = Field(min_length=1, max_length=MAX_STEPS, fail_fast=True)
FROM_ARRAY = BeforeValidator(_listed)

Prices = Annotated[list[Annotated[Number, Field(ge=1e-9, le=1e12)]], PER_STEP, FROM_ARRAY]
Amounts = Annotated[list[Annotated[Number, Field(ge=0, le=1e15)]], PER_STEP, FROM_ARRAY]
Schedule = Annotated[list[_Count], PER_STEP, BeforeValidator(_each_whole)]
Milestones = Annotated[
    list[_Count | None], PER_STEP, BeforeValidator(_each_whole), BeforeValidator(_blanks_as_null)
]
Label = Annotated[str, Field(strict=True, max_length=64)]
Labels = Annotated[list[Label], PER_STEP, BeforeValidator(_as_texts)]
Name = Annotated[str, Field(strict=True, max_length=200)]
SharesPerStep = Annotated[
    Annotated[Shares, Tag("<one>")] | Annotated[Schedule, Tag("<each>")], Discriminator(_shape)
]
_Steps = Annotated[Number, Field(ge=0, le=1e15)]
StepsPerStep = Annotated[
    Annotated[_Steps, Tag("<one>")] | Annotated[Amounts, Tag("<each>")], Discriminator(_shape)
]
BpsPerStep = Annotated[
    Annotated[_Bps, Tag("<one>")] | Annotated[list[_Bps], PER_STEP, FROM_ARRAY, Tag("<each>")],
    Discriminator(_shape),
]
