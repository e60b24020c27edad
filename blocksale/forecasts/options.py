"""What a caller may say about the order, its window and the market."""

import datetime
import difflib
import re
from functools import cache
from typing import Annotated, Any, Literal
from zoneinfo import available_timezones

from pydantic import AfterValidator, BeforeValidator, Field
from pydantic_core import PydanticCustomError

from blocksale.files import Reading
from blocksale.forecasts.clock import DAY, clock_of, minute_of
from blocksale.schema.fields import MAX_SHARES

_CLOCK = re.compile(r"(?:[01]?[0-9]|2[0-3]):[0-5][0-9](?::00)?|24:00")
_zones = cache(available_timezones)


def _clock(value: Any) -> str:
    text = value.strftime("%H:%M") if isinstance(value, datetime.time) else str(value).strip()
    if not _CLOCK.fullmatch(text):
        raise PydanticCustomError("clock", "Input should be a time of day, such as 09:30 or 15:45")
    return clock_of(minute_of(text))


def _zone(name: str) -> str:
    if name in _zones():
        return name
    nearest = difflib.get_close_matches(name, _zones(), n=1, cutoff=0.5) or ["America/New_York"]
    message = "No time zone has this name: give one such as {nearest}"
    raise PydanticCustomError("timezone", message, {"nearest": nearest[0]})


_Clock = Annotated[str, BeforeValidator(_clock)]
_Zone = Annotated[str, Field(max_length=64), AfterValidator(_zone)]
_Date = Annotated[datetime.date, Field(le=datetime.date(9000, 1, 1))]


class Forecasting(Reading):
    quantity: int = Field(
        ge=1, le=MAX_SHARES, examples=[5000], description="The shares that are still to trade."
    )
    side: Literal["sell", "buy"] = Field("sell", description="Whether to sell or to buy.")
    step_minutes: int = Field(
        5, ge=1, le=DAY, description="The length of a step. With daily bars a step is a day."
    )
    start: _Clock | None = Field(
        None, description="When each day's trading starts, such as `10:00`. Default: the open."
    )
    end: _Clock | None = Field(
        None, description="When each day's trading ends, such as `15:30`. Default: the close."
    )
    timezone: _Zone | None = Field(
        None,
        description="The market's zone, such as `America/New_York`, for all clock times. "
        "Default: the file's own clock.",
    )
    days: int = Field(20, ge=1, le=250, description="How many of the latest days to learn from.")
    horizon_days: int = Field(1, ge=1, le=250, description="How many trading days to plan.")
    date: _Date | None = Field(
        None,
        description="The plan's first day; only earlier days are learnt from. "
        "Default: the trading day after the history.",
    )
    now: _Clock | None = Field(
        None, description="To re-plan: the time on the first day, before which there are no steps."
    )
    already_done: int = Field(
        0, ge=0, le=MAX_SHARES, description="To re-plan: the shares traded besides `quantity`."
    )
    price: float | None = Field(
        None, ge=1e-9, le=1e12, description="The price at every step. Default: the last one."
    )
    shares_outstanding: float | None = Field(
        None,
        ge=1,
        le=1e15,
        description="The company's shares, for the lasting impact. Default: 200 days' volume.",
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
