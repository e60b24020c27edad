"""What reading a price file gives."""

from pydantic import BaseModel, Field


class PriceColumns(BaseModel):
    """Each column used, by its header, or by its index from 0 where it has none."""

    price: str = Field(description="The column that gave the prices.")
    volume: str | None = Field(description="The column that gave the volumes, if any.")
    time: str | None = Field(
        description="The column that gave the times, if any. A date column and a time column "
        "are joined by ` + `."
    )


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
