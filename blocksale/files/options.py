"""What a caller may say about a file, to settle what the file leaves open."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from blocksale.schema.fields import Input


def _as_text(value: Any) -> Any:
    """An index may come as a number, and a form's empty field says nothing."""
    return str(value).strip() or None if isinstance(value, str | int) else value


_Name = Annotated[Annotated[str, Field(max_length=200)] | None, BeforeValidator(_as_text)]
_Unit = Annotated[float | None, Field(ge=1e-18, le=1e12, allow_inf_nan=False)]


class Reading(Input):
    price_column: _Name = Field(
        None, description="The prices' column: its name, or its index from 0."
    )
    volume_column: _Name = Field(
        None, description="The volumes' column: its name, its index from 0, or `none`."
    )
    security: _Name = Field(None, description="The ticker to read, in a file that has several.")
    sheet: _Name = Field(None, description="A workbook's sheet: its name, or its index from 0.")
    day_first: bool | None = Field(None, description="Whether 03/04/2025 is the 3rd of April.")
    volume_unit: _Unit = Field(
        None, description="The shares in one unit of the volumes' column: 100 for lots of 100."
    )
    price_unit: _Unit = Field(
        None, description="The currency in one unit of the prices' column: 0.01 for cents."
    )
