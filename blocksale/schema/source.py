"""What a forecast assumed, carried in its request so that a reopened job still knows it."""

from typing import Annotated
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, field_validator

from blocksale.schema.errors import refuse
from blocksale.schema.fields import MAX_STEPS, WHOLE, Input, Label
from blocksale.schema.timestamps import TimeError, time_of

_Remarks = Annotated[
    list[Annotated[str, Field(strict=True, max_length=10_000)]],
    Field(max_length=200, fail_fast=True),
]


class Source(Input):
    """Where the request's figures come from. A forecast sets it."""

    timezone: Label | None = Field(
        None, description="The zone of the `timestamps`, such as America/New_York."
    )
    step_minutes: Annotated[int, Field(strict=True, ge=1, le=1440), WHOLE] | None = Field(
        None, description="A full step's length. Default: the median gap between `timestamps`."
    )
    closes: Annotated[list[Label], Field(max_length=MAX_STEPS, fail_fast=True)] = Field(
        default_factory=list,
        description="When trading stops for a break or for the day, written as the `timestamps` "
        "are. No step lasts past one.",
    )
    notes: _Remarks = Field(
        default_factory=list, description="Each choice and each assumption, for a person."
    )
    warnings: _Remarks = Field(
        default_factory=list,
        description="Those of the notes that cast doubt on the plan. The result repeats them.",
    )

    @field_validator("closes")
    @classmethod
    def _times(cls, closes: list[str]) -> list[str]:
        for place, text in enumerate(closes):
            try:
                time_of(text)
            except TimeError as error:
                refuse(str(error), place)
        return closes

    @field_validator("timezone")
    @classmethod
    def _known(cls, name: str | None) -> str | None:
        try:
            return None if name is None else ZoneInfo(name).key
        except (ZoneInfoNotFoundError, ValueError, OSError):
            refuse("There is no such zone: write one such as America/New_York")
