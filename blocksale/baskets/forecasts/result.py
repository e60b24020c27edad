"""What a list's forecast gives."""

from typing import Any

from pydantic import BaseModel, Field


class SecurityForecast(BaseModel):
    """How one security's history was read. Its order's `source` has the figures."""

    security: str = Field(description="Its name in the list.")
    file: str | None = Field(description="The name of its history's file, if that has one.")
    days_used: int = Field(description="How many days of its history were learnt from.")
    timezone: str | None = Field(description="Its market's zone, if that is known.")
    notes: list[str] = Field(description="Each choice and each assumption, for a person.")


class BasketForecast(BaseModel):
    """A basket for the days to come, and what it assumes."""

    request: dict[str, Any] = Field(
        description="A basket. Add urgency to it, and limits and fees to its orders."
    )
    securities: list[SecurityForecast] = Field(description="One for each order.")
    timezone: str | None = Field(
        description="The zone of the steps' times; null where they are the files' local times."
    )
    notes: list[str] = Field(description="What is assumed of the list as a whole, for a person.")
    warnings: list[str] = Field(
        description="What casts doubt on the plan, from these notes and from each security's."
    )

    def __repr__(self) -> str:
        times = self.request["orders"][0]["timestamps"]
        summary = (
            f"BasketForecast: {len(self.securities):,} orders in {len(times):,} steps "
            f"from {times[0]} to {times[-1]}"
        )
        return "\n  ".join([summary, *dict.fromkeys([*self.warnings, *self.notes])])

    __str__ = __repr__
