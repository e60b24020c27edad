"""What reading a price file gives."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field

from blocksale.files.cells.moments import NO_DATE, iso_text
from blocksale.files.preview import Preview


class PriceColumns(BaseModel):
    """Each column used, by its header, or by its index from 0 where it has none."""

    price: str = Field(description="The column that gave the prices.")
    volume: str | None = Field(description="The column that gave the volumes, if any.")
    time: str | None = Field(
        description="The column that gave the times, if any. Several columns are joined by ` + `."
    )
    security: str | None = Field(None, description="The security that was asked for, if any.")
    sheet: str | None = Field(None, description="The sheet that was read, if the file has sheets.")


class PriceFile(BaseModel):
    """The steps found in a file, ready to go into a request."""

    prices: list[float] = Field(description="The price at each step, oldest first.")
    volumes: list[float] | None = Field(
        description="The market's volume at each step, in shares; null if the file has none."
    )
    timestamps: list[str] | None = Field(
        description="The time of each step in ISO 8601; null if the file has none."
    )
    columns: PriceColumns = Field(description="The columns that were read.")
    notes: list[str] = Field(description="Each choice made in reading the file, for a person.")
    preview: Preview = Field(description="The top of the file, and what there is to choose from.")

    @property
    def steps(self) -> dict[str, Any]:
        """The fields that a request takes, as in `Request(**found.steps, quantity=1000)`."""
        return {"prices": self.prices, "volumes": self.volumes, "timestamps": self.timestamps}

    def __repr__(self) -> str:
        span = f" from {self.timestamps[0]} to {self.timestamps[-1]}" if self.timestamps else ""
        volume = f", {sum(self.volumes):,.0f} shares traded" if self.volumes else ""
        prices = f"prices {min(self.prices):.10g} to {max(self.prices):.10g}"
        steps = f"{len(self.prices):,} steps" if len(self.prices) > 1 else "1 step"
        return "\n  ".join([f"PriceFile: {steps}{span}, {prices}{volume}", *self.notes])

    __str__ = __repr__


@dataclass(frozen=True)
class Bars:
    """A file's bars or trades, oldest first."""

    prices: list[float] | None
    """None only in a history of volumes alone."""
    volumes: list[float] | None
    times: list[datetime] | None
    """All with a zone, or all without. Neighbours may be equal, as trades are."""
    columns: PriceColumns
    notes: list[str]
    preview: Preview
    opens: list[float] | None = None
    """Only in a history whose prices close its bars. NaN where one is missing."""

    @property
    def dated(self) -> bool:
        """False also for times of day alone, which all lie on one made-up date."""
        return self.times is not None and self.times[0].date() != NO_DATE

    def price_file(self) -> PriceFile:
        return PriceFile(
            prices=self.prices or [],
            volumes=self.volumes,
            timestamps=[iso_text(moment) for moment in self.times] if self.times else None,
            columns=self.columns,
            notes=self.notes,
            preview=self.preview,
        )
