"""From a list and its histories to a basket: each forecast, common steps, and the correlation."""

from collections import Counter
from datetime import datetime, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from pydantic import ValidationError

from blocksale.baskets.forecasts import common_steps
from blocksale.baskets.forecasts.estimation import estimate
from blocksale.baskets.forecasts.faults import Faults
from blocksale.baskets.forecasts.histories import Histories
from blocksale.baskets.forecasts.members import Member, members_of
from blocksale.baskets.forecasts.options import BasketForecasting
from blocksale.baskets.forecasts.order_list import read_list
from blocksale.baskets.forecasts.result import BasketForecast, SecurityForecast
from blocksale.baskets.orders import by_security
from blocksale.baskets.request import Basket
from blocksale.files import PriceFileError, Source
from blocksale.files.errors import listing
from blocksale.forecasts import ForecastError, Prints
from blocksale.forecasts.clock import DAY
from blocksale.forecasts.errors import Caution
from blocksale.schema.errors import faults

_CONVERT = (
    "The markets are in several zones, but their prices are taken to be in one currency. If they "
    "are not, give the list a column 'price_unit' with each rate of exchange."
)


def forecast_basket(orders: Source, histories: Histories, **options: Any) -> BasketForecast:
    """A basket for the days to come, from a list of orders and their past bars.

    `orders` is a file, a frame or dicts with `security`, `side` and `quantity`. `histories` is a
    mapping from each security to its history, files named after their securities, a folder of
    those, or one history for all. `options` are the query of `POST /v1/basket-forecasts`. If any
    history gives no plan, a `ValueError` names every such security.
    """
    shared = BasketForecasting(**options).model_dump(exclude_unset=True, exclude_none=True)
    notes: list[str] = []
    try:
        listed = read_list(orders, shared.pop("side", None), shared.pop("list_sheet", None), notes)
    except PriceFileError as error:
        parameter = {"side": "side", "sheet": "list_sheet"}.get(error.parameter or "", "orders")
        message = str(error).replace("set sheet", "set list_sheet")
        raise type(error)(f"The list of orders cannot be read. {message}", parameter) from None
    members = members_of(listed, histories, shared)
    zone = _common_zone(members, shared, notes)
    request: dict[str, Any] = {"orders": _on_common_steps(members, zone, notes)}
    notes += (assumptions := [_impact_and_currency(members)])
    if len(members) > 1:
        request["factor_loadings"], method = _loadings(members, zone, notes)
        notes.append(method)
        assumptions.append(method)
    doubts = [note for note in notes if isinstance(note, Caution)]
    zone_name = request["orders"][0]["source"].get("timezone")
    request["source"] = {
        "timezone": zone_name,
        "assumptions": assumptions,
        "notes": notes,
        "warnings": doubts,
    }
    _check(request)
    return BasketForecast(
        request=request,
        securities=[
            SecurityForecast(security=m.security, file=m.file or None, **vars(m.forecast))
            for m in members
        ],
        timezone=zone_name,
        notes=notes,
        warnings=doubts + by_security((m.security, m.forecast.warnings) for m in members),
    )


def _common_zone(members: list[Member], shared: dict[str, Any], notes: list[str]) -> tzinfo | None:
    """That of the common steps; None if the securities' own clocks are one."""
    refused = Faults()
    is_daily = [not member.forecast.step_minutes for member in members]
    zones = {member.zone for member in members}
    for member, daily in zip(members, is_daily, strict=True):
        if daily and not all(is_daily):
            refused.add(member.security, "Its bars are daily, unlike others': give all one kind")
        elif member.forecast.date is None:
            refused.add(member.security, "Its history has no dates: export bars with their dates")
        elif member.zone is None and len(zones) > 1:
            advice = "give the list a column exchange or timezone, or set timezone"
            refused.add(
                member.security, f"Its zone is unknown, unlike others': {advice}", "timezone"
            )
    refused.refuse()

    if len(zones) > 1:
        if "now" in shared:
            raise ForecastError("The markets keep different clocks, so it is no one time", "now")
        zone = ZoneInfo(shared.get("timezone", "UTC"))
        notes.append(f"The steps' times are in {zone}.")
        if not any("price_unit" in member.listed.options for member in members):
            notes.append(Caution(_CONVERT))
        if bare := [member.security for member in members if isinstance(member.zone, timezone)]:
            doubt = f"The clocks of {listing(bare)} are taken not to change: name their exchange."
            notes.append(Caution(doubt))
        return zone
    if zones == {None} and len({(m.forecast.start, m.forecast.end) for m in members}) > 1:
        doubt = (
            "The securities keep different hours, and their bars are taken to be on one clock. If "
            "they are in several zones, give the list a column exchange or timezone."
        )
        notes.append(Caution(doubt))
    return next((zone for zone in zones if isinstance(zone, ZoneInfo)), None)


def _on_common_steps(members: list[Member], zone: tzinfo | None, notes: list[str]) -> list[Any]:
    def key(member: Member) -> tuple[Any, ...]:
        request = member.forecast.request
        return member.zone, *request["timestamps"], *request["source"].get("closes", ())

    kinds = {key(member): member for member in members}
    spans = {
        k: common_steps.spans_of(m.forecast.request, zone and m.zone) for k, m in kinds.items()
    }
    common = common_steps.common_spans(list(spans.values()))
    clock = common_steps.clock_fields(common, zone, not members[0].forecast.step_minutes)
    orders = []
    for member in members:
        forecast = member.forecast
        order = {"security": member.security, **member.listed.terms}
        order |= forecast.request | order
        order["source"] = order["source"] | {"assumptions": [], "notes": []}
        order["source"]["warnings"] = forecast.warnings
        if len(spans) > 1:
            own = spans[key(member)]
            order |= common_steps.laid_on(common, own, order, forecast.daily_volatility_bps)
            order |= clock | {"source": order["source"] | clock["source"]}
        orders.append(order)
    if closed := [order["security"] for order in orders if "max_per_step" in order]:
        notes.append(f"A cap of 0 marks the steps in which a market is closed: {listing(closed)}.")
    return orders


def _impact_and_currency(members: list[Member]) -> str:
    counts = Counter(member.forecast.impact_model for member in members)
    models = " and ".join(f"the {model} model for {count:,}" for model, count in counts.items())
    return f"Prices are flat, and taken to be in one currency. Impact is that of {models}."


def _loadings(members: list[Member], zone: tzinfo | None, notes: list[str]) -> tuple[Any, str]:
    """And a sentence on how they were found."""
    is_daily = not members[0].forecast.step_minutes
    found = estimate([_on_common_clock(m.prints, zone and m.zone) for m in members], is_daily)
    factors = int(found.loadings.any(axis=0).sum())
    moves = f"{found.moves:,} moves over " + ("a day" if is_daily else f"{found.minutes} minutes")
    method = (
        f"The correlation has {factors} factor{'s' * (factors != 1)}: the principal components "
        f"that stand out from noise in {moves}, shrunk by that noise."
    )
    if not factors and found.moves:
        doubt = (
            "No correlation stands out from noise, so the orders are planned as if they had none: "
            "give shorter bars, or set days higher."
        )
        notes.append(Caution(doubt))
    if apart := [member.security for member, far in zip(members, found.apart, strict=True) if far]:
        doubt = (
            f"The histories of {listing(apart)} show too few moves at the same times as some "
            "others'. Those pairs count as uncorrelated, which may understate the risk."
        )
        notes.append(Caution(doubt))
    return (found.loadings.round(6) + 0.0).tolist(), method


def _on_common_clock(prints: Prints, zone: tzinfo | None) -> Prints:
    days, day_of = np.unique(prints.ends // DAY, return_inverse=True)
    noons = (datetime.fromordinal(day).replace(hour=12) for day in days.tolist())
    shifts = np.array([common_steps.minutes_of(noon, zone) for noon in noons]) - days * DAY
    return prints._replace(ends=prints.ends + (shifts - DAY // 2)[day_of])


def _check(request: dict[str, Any]) -> None:
    try:
        Basket.model_validate(request)
    except ValidationError as error:
        raise ForecastError("\n".join(map(str, faults(error.errors())))) from None
