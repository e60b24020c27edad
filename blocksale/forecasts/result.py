"""What a forecast gives."""

import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from blocksale.files import Preview
from blocksale.files.result import PriceColumns


class Forecast(BaseModel):
    """A request for the days to come, and what it assumes."""

    request: dict[str, Any] = Field(
        description="A job's request. Add urgency, limits and fees to it, or change what it has."
    )
    daily_volume: float = Field(description="The shares that trade in a day's regular session.")
    daily_volatility_bps: float = Field(description="The standard deviation from close to close.")
    days_used: int = Field(description="How many days of the history were learnt from.")
    price: float = Field(description="The price now.")
    shares_outstanding: float = Field(description="As given, or as assumed.")
    step_minutes: int | None = Field(description="A full step's length; null if it is a day.")
    start: str | None = Field(
        description="When the first day's window starts; null for daily bars."
    )
    end: str | None = Field(description="When the first day's window ends; null for daily bars.")
    timezone: str | None = Field(
        description="The zone of all clock times; null where they are the file's local times."
    )
    exchange: str | None = Field(None, description="The exchange whose calendar was used, if any.")
    date: datetime.date | None = Field(
        None, description="The plan's first day; null for a history without dates."
    )
    horizon_days: int = Field(1, description="The trading days that are planned.")
    impact_model: Literal["linear", "square_root"] = Field(
        "linear",
        title="Impact Model Used",  # or generated clients give its type the parameter's name
        description="The model of impact that the request has.",
    )
    columns: PriceColumns = Field(description="The columns that were read.")
    notes: list[str] = Field(description="Each choice and each assumption, for a person.")
    warnings: list[str] = Field(description="Those of the notes that cast doubt on the plan.")
    preview: Preview = Field(description="The top of the file, and what there is to choose from.")

    def __repr__(self) -> str:
        times = self.request["timestamps"]
        summary = (
            f"Forecast: {self.request['side']} {self.request['quantity']:,} shares in "
            f"{len(times):,} step{'s' * (len(times) > 1)} from {times[0]} to {times[-1]}"
        )
        return "\n  ".join([summary, *self.notes])

    __str__ = __repr__
