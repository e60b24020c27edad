"""What a forecast assumed, carried in its request so that a reopened job still knows it."""

from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, field_validator

from blocksale.schema.errors import refuse
from blocksale.schema.fields import MAX_STEPS, WHOLE, Input, Label, Number, Shares
from blocksale.schema.timestamps import TimeError, time_of

_Remarks = Annotated[
    list[Annotated[str, Field(strict=True, max_length=10_000)]],
    Field(max_length=200, fail_fast=True),
]
_Size = Annotated[Number, Field(gt=0, le=1e30)]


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
    exchange: Label | None = Field(None, description="The exchange whose calendar was used.")
    file_timezone: Label | None = Field(
        None, description="The clock of the history's times, and so of the bars for a re-plan."
    )
    daily_volume: _Size | None = Field(None, description="The shares that trade in a day.")
    history_volume: _Size | None = Field(
        None, description="A day's shares in the history, against which a re-plan weighs its bars."
    )
    daily_volatility_bps: _Size | None = Field(None, description="From close to close.")
    shares_outstanding: _Size | None = Field(None, description="As given, or as assumed.")
    impact_model: Literal["linear", "square_root"] | None = Field(
        None, description="The model that gave the impact."
    )
    impact_scale: Annotated[Number, Field(ge=0, le=100)] | None = Field(
        None, description="The factor on that model's impact."
    )
    shares_in_price: Shares = Field(
        0, description="In a re-plan, the shares done whose impact the price already holds."
    )
    assumptions: _Remarks = Field(
        default_factory=list, description="The main assumptions, in two lines."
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

    @field_validator("timezone", "file_timezone")
    @classmethod
    def _known(cls, name: str | None) -> str | None:
        try:
            return None if name is None else ZoneInfo(name).key
        except (ZoneInfoNotFoundError, ValueError, OSError):
            refuse("There is no such zone: write one such as America/New_York")


def with_warning(source: dict[str, Any], warning: str) -> dict[str, Any]:
    """A source's fields with one more warning, which the job and its report then keep."""
    lists = {name: source.get(name, []) for name in ("notes", "warnings")}
    return source | {
        name: [*each, warning] for name, each in lists.items() if isinstance(each, list)
    }
