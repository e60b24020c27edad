"""Each security's own forecast, for the same days."""

from dataclasses import dataclass
from datetime import timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import ValidationError

from blocksale.baskets.forecasts.faults import Faults
from blocksale.baskets.forecasts.histories import Histories, HistoryFiles
from blocksale.baskets.forecasts.order_list import Listed
from blocksale.files import Bars, PriceFileError, Reading
from blocksale.files.errors import quote
from blocksale.forecasts import Forecast, Forecasting, Prints, forecast_bars
from blocksale.schema.errors import faults

_PLACE = {"exchange", "timezone"}  # a row that gives either takes neither from the whole list
_FAR_PRICE = 1.25  # as a ratio to the last one


@dataclass(frozen=True)
class Member:
    listed: Listed
    file: str
    forecast: Forecast
    prints: Prints  # on its market's clock
    zone: tzinfo | None  # of that clock; a bare offset where the bars give no more

    @property
    def security(self) -> str:
        return self.listed.security

    def warn(self, doubt: str) -> None:
        self.forecast.notes.append(doubt)
        self.forecast.warnings.append(doubt)


def members_of(orders: list[Listed], histories: Histories, shared: dict[str, Any]) -> list[Member]:
    """The plan starts on the latest of their first days, and has the longest of their horizons."""
    files = HistoryFiles(histories, [order.security for order in orders])
    members = _forecasts(orders, files, shared)
    days = {
        "date": max(filter(None, (m.forecast.date for m in members.values())), default=None),
        "horizon_days": max(member.forecast.horizon_days for member in members.values()),
    }
    days["date"] = shared.get("date") or days["date"]
    behind = {
        name: member
        for name, member in members.items()
        if member.forecast.horizon_days != days["horizon_days"]
        or ("date" not in shared and member.forecast.date != days["date"])
    }
    members |= _forecasts([member.listed for member in behind.values()], files, shared | days)
    for name, first in behind.items():
        if first.forecast.date != members[name].forecast.date:
            members[name].warn(
                f"Its next trading day is {first.forecast.date}, but another's is {days['date']}, "
                "for which the list is planned. Check that its history is fresh, or set date."
            )
    return [members[order.security] for order in orders]


def _forecasts(
    orders: list[Listed], files: HistoryFiles, shared: dict[str, Any]
) -> dict[str, Member]:
    refused, members = Faults(), {}
    listed, options = {order.security: order for order in orders}, {}
    for name, order in listed.items():
        elsewhere = _PLACE if _PLACE & order.options.keys() else ()
        usual = {option: value for option, value in shared.items() if option not in elsewhere}
        try:
            options[name] = Forecasting(**usual | order.options)
        except ValidationError as error:
            refused.add(name, str(faults(error.errors())[0]))
    readings = {
        name: Reading(**each.model_dump(include=set(Reading.model_fields)))
        for name, each in options.items()
    }
    for name, file, bars in files.read(readings):
        try:
            if isinstance(bars, PriceFileError):
                raise bars
            members[name] = _member(listed[name], file, bars, options[name])
        except PriceFileError as error:
            refused.add(name, str(error), error.parameter)
    refused.refuse()
    return members


def _member(order: Listed, file: str, bars: Bars, options: Forecasting) -> Member:
    forecast, prints = forecast_bars(bars, options)
    zone: tzinfo | None = None
    if forecast.timezone:
        zone = ZoneInfo(forecast.timezone)
    elif bars.times and (offset := bars.times[-1].utcoffset()) is not None:
        zone = timezone(offset)
    member = Member(order, file, forecast, prints, zone if forecast.step_minutes else None)
    if file:
        forecast.notes.insert(0, f"Its history is in {quote(file)}.")
    last = float(member.prints.prices[-1]) if bars.prices else forecast.price
    if not last / _FAR_PRICE < forecast.price < last * _FAR_PRICE:
        member.warn(f"It is planned at {forecast.price:.6g}, far from its history's {last:.6g}.")
    return member
