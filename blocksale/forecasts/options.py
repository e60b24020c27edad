"""What a caller may say about the order, its window and the market."""

import datetime
import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator
from pydantic_core import PydanticCustomError

from blocksale.files import Reading
from blocksale.forecasts.clock import DAY, clock_of
from blocksale.forecasts.zones import Zone
from blocksale.schema import spellings
from blocksale.schema.errors import refuse
from blocksale.schema.fields import MAX_SHARES

MAX_DAYS = 250
_LAST_DATE = datetime.date(9000, 1, 1)
_MINUTE = datetime.timedelta(minutes=1)


def _spelt(read: Callable[[str], Any]) -> BeforeValidator:
    def validate(value: Any) -> Any:
        try:
            return None if value is None else read(str(value).strip())
        except ValueError as error:
            raise PydanticCustomError("spelling", "{advice}", {"advice": str(error)}) from None

    return BeforeValidator(validate)


def _clock(text: str) -> str:
    return clock_of(spellings.clock(re.sub(r"\.\d+", "", text)) // _MINUTE)


def _moment(text: str) -> str:
    moment = spellings.moment(text := re.sub(r"\.\d+", "", text))
    if moment.step is not None or (moment.day and not 1 < moment.day.year < _LAST_DATE.year):
        raise ValueError("Write it as 12:30 or 2026-03-24T12:30")
    return text


def _quantity(text: str) -> int | str:
    if text.endswith("%") and 0 < spellings.ratio(text) <= 1000:
        return text
    if text.endswith("%") or (shares := spellings.shares(text)) % 1 or not 0 < shares <= MAX_SHARES:
        raise ValueError("Give whole shares from 1 to 10^12, or a part of a day's volume, as 8%")
    return int(shares)


def _horizon(text: str) -> int | str:
    if text.lower() == "auto":
        return "auto"
    if not re.fullmatch(r"\d{1,3}(\.0)?", text) or not 1 <= float(text) <= MAX_DAYS:
        raise ValueError(f"Give a whole number of days from 1 to {MAX_DAYS}, or auto")
    return int(float(text))


_Clock = Annotated[str | None, _spelt(_clock)]
_Date = Annotated[datetime.date, Field(le=_LAST_DATE)]
FILLS_TIMEZONE = (
    "The clock of the fills' times that have no offset. Default: the market's, or UTC where the "
    "header says so, as FIX's `TransactTime` does."
)


class Forecasting(Reading):
    quantity: Annotated[int | str | None, _spelt(_quantity)] = Field(
        None,
        examples=[5000],
        description="The shares that are still to trade, or a part of a day's volume, as `8%`.",
    )
    value: float | None = Field(
        None, gt=0, le=1e18, description="Instead of `quantity`: their worth, in currency."
    )
    side: Literal["sell", "buy"] = Field("sell", description="Whether to sell or to buy.")
    step_minutes: int = Field(
        5, ge=1, le=DAY, description="The length of a step. With daily bars a step is a day."
    )
    start: _Clock = Field(
        None, description="When each day's trading starts, such as `10:00`. Default: the open."
    )
    end: _Clock = Field(
        None, description="When each day's trading ends, such as `15:30`. Default: the close."
    )
    exchange: str | None = Field(
        None,
        max_length=64,
        description="A code such as `XNYS`, or a name such as `NYSE`. It gives the zone, hours, "
        "holidays and early closes. Default: the main one of `timezone`, if the bars fit it.",
    )
    timezone: Zone | None = Field(
        None,
        description="The market's zone, such as `America/New_York`, for all clock times. "
        "Default: the exchange's, or else the file's own clock.",
    )
    file_timezone: Zone | None = Field(
        None, description="The clock of the file's times that have no offset, if not the market's."
    )
    fills_timezone: Zone | None = Field(None, description=FILLS_TIMEZONE)
    bar_times: Literal["start", "end"] | None = Field(
        None,
        description="Whether a bar's time is its start or its end. Default: as the hours show.",
    )
    days: int = Field(
        20, ge=1, le=MAX_DAYS, description="How many of the latest days to learn from."
    )
    horizon_days: Annotated[int | Literal["auto"], _spelt(_horizon)] = Field(
        1,
        description=f"How many trading days to plan, up to {MAX_DAYS}. `auto` is the fewest in "
        "which the order is at most 10% of the volume.",
    )
    date: _Date | None = Field(
        None,
        description="The plan's first day; only earlier days are learnt from. "
        "Default: the trading day after the history.",
    )
    now: Annotated[str | None, _spelt(_moment)] = Field(
        None,
        description="To re-plan: the time before which there are no steps. It is on the first "
        "day, unless it has a date, as in `2026-03-24T12:30`.",
    )
    already_done: int = Field(
        0, ge=0, le=MAX_SHARES, description="To re-plan: the shares traded besides `quantity`."
    )
    price: float | None = Field(
        None, ge=1e-9, le=1e12, description="The price now. Default: the last one."
    )
    shares_outstanding: float | None = Field(
        None,
        ge=1,
        le=1e15,
        description="The company's shares, for the permanent impact. Default: 200 days' volume.",
    )
    daily_volume: float | None = Field(
        None, ge=1, le=1e15, description="The shares that trade in a day, if not as in the history."
    )
    daily_volatility_bps: float | None = Field(
        None,
        ge=0.01,
        le=5000,
        description="The standard deviation from close to close, if not as in the history.",
    )
    impact_model: Literal["linear", "square_root", "auto"] = Field(
        "linear",
        description="`linear` never fades, and suits a small order. `square_root` mostly fades, "
        "and suits a large one. `auto` is `square_root` above half a day's volume.",
    )
    impact_scale: float = Field(
        1, ge=0, le=100, description="Multiplies every part of the impact, as for a desk's own."
    )

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.quantity is None and self.value is None:
            refuse("The order's size is missing: set quantity, or set value", "quantity")
        if self.quantity is not None and self.value is not None:
            refuse("The order has two sizes: set quantity or set value, but not both", "value")
        return self
