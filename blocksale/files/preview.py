"""The top of a file and the choices that it offers, for a form to show."""

from pydantic import BaseModel, Field


class PreviewColumn(BaseModel):
    """One column of the file."""

    key: str = Field(description="What chooses it as `price_column` or `volume_column`.")
    name: str = Field(description="Its header, with any ticker above it; empty if it has none.")
    numeric: bool = Field(description="Whether it holds numbers that are not times.")


class Preview(BaseModel):
    """As much as was seen of the file. Its texts are the file's own, cut to 40 characters."""

    columns: list[PreviewColumn] = Field([], description="Every column, from the left.")
    rows: list[list[str]] = Field([], description="The first five rows under the header.")
    securities: list[str] = Field([], description="What `security` may be; at most 1,000.")
    sheets: list[str] = Field([], description="What `sheet` may be.")
