"""What a caller may say about a whole list. The list's columns say the rest, for each security."""

from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from blocksale.files import Reading
from blocksale.forecasts import Forecasting
from blocksale.schema.fields import Input

SHARED_OPTIONS = (
    *("date", "now", "horizon_days", "step_minutes", "start", "end", "days"),
    *("exchange", "timezone", "file_timezone", "bar_times", "impact_model", "impact_scale"),
    *(name for name in Reading.model_fields if name != "security"),
)


class _ListOptions(Input):
    side: Literal["sell", "buy"] | None = Field(
        None, description="The side of the orders for which the list gives none."
    )
    list_sheet: Annotated[str, Field(max_length=200)] | None = Field(
        None, description="The list's sheet, if it is a workbook of several."
    )


_FIELDS: dict[str, Any] = {
    name: (field.annotation, field)
    for name, field in Forecasting.model_fields.items()
    if name in SHARED_OPTIONS
}
BasketForecasting: Any = create_model("BasketForecasting", __base__=_ListOptions, **_FIELDS)
