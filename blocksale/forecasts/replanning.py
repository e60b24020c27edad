"""The rest of a saved order, brought up to date with a price or with today's bars."""

import math
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import numpy as np

from blocksale.files import Reading, Source, read_history
from blocksale.forecasts.clock import DAY, minutes_of
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.history import History, check_columns, history_of
from blocksale.forecasts.today import Fields, at_current_price, rounded, volume_factor, with_notes
from blocksale.schema.amendments import BEYOND_THE_ORDER
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.errors import refuse
from blocksale.schema.order import Order
from blocksale.schema.remainder import instant_of, rest_of

_FAR_PRICE = 0.2  # in logs, from the plan's


def replan(
    request: Mapping[str, Any],
    *,
    now: str | None = None,
    done: str | int | None = None,
    price: float | None = None,
    bars: Source | None = None,
    fills: Source | None = None,
    **reading: Any,
) -> Fields:
    """The request for what is left at `now`, when `done` of its quantity is done.

    `price` is the price now. `bars` reach up to now, and give that price and today's volume;
    `reading` has `read_prices`' arguments for them. `fills` take the place of `done`, and `now` is
    then by default just after the last. With them, `reading` has `review`'s arguments too.
    """
    own = {name: request[name] for name in BEYOND_THE_ORDER if name in request}
    order = Order.model_validate({name: request[name] for name in request.keys() - own})
    fields = order.model_dump(exclude_unset=True, exclude_none=True)
    notes: list[str] = []
    trades = None
    if fills is not None:
        from blocksale.forecasts.from_fills import FillsReading, done_by

        if done is not None:
            refuse("The fills say what is done: leave this out", "done")
        names = FillsReading.model_fields.keys()
        stated = FillsReading(**{name: reading.pop(name) for name in names & reading.keys()})
        reading |= stated.model_dump(include={"security", "day_first"})  # true of the bars too
        found_fills = stated.read(fills, order, price)
        now, done, trades, notes = done_by(order, found_fills, now, price, stated.timezone)
    if not now:
        refuse("Say when the rest starts, or give the fills so far", "now")
    instant = instant_of(timeline_of(order), now)
    if bars is not None:
        found = read_history(bars, Reading(**reading))
        check_columns(found)
        source = order.source
        zones = (source.file_timezone, source.timezone) if source else (None, None)
        today = _since_the_start(history_of(found, slice(None), *zones), order, instant)
        price = price or (float(today.prices[-1]) if found.prices else None)
        if order.volumes and today.width < DAY and not timeline_of(order).daily:
            fields["volumes"] = _updated_volumes(order, today, instant, notes)
    if price is not None and not 1e-9 <= price <= 1e12:
        refuse("Give a price from 1e-9 to 1e12", "price")
    if price and abs(math.log(price / order.prices[0])) > _FAR_PRICE:
        doubt = (
            f"The price of {price:.10g} is far from the plan's {order.prices[0]:.10g}: check it."
        )
        notes.append(Caution(doubt))
    _start_a_step_at(instant, order, fields)
    rest = rest_of(Order.model_validate(with_notes(fields, notes)), now, done, trades)
    return (at_current_price(Order.model_validate(rest), price) if price else rest) | own


def steps_in_days(order: Order, days: Iterable[int]) -> list[int]:
    """How many of an order's steps lie in so many of its trading days."""
    ends = timeline_of(order).days()
    for count in days:
        if not 1 <= count <= len(ends):
            refuse(
                f"The plan has {len(ends):,} day{'s' * (len(ends) > 1)}, so it cannot end after "
                f"{count:,}: set horizon_days",
                *("options", "horizons"),
            )
    return [ends[count - 1] for count in days]


def _since_the_start(history: History, order: Order, now: datetime) -> History:
    """The bars that are over by now, from the day of the order's first step on."""
    timeline = timeline_of(order)
    if not timeline.dated:
        history = history.where(history.days == history.days[-1])
        history = history.moved_to(history.minutes + now.toordinal() * DAY)
    # A file of one bar looks like daily bars.
    length = history.width if timeline.daily or history.width < DAY else 0
    known = history.starts + length <= minutes_of(now)
    known &= history.days >= timeline.bounds(0)[0].toordinal()
    if not known.any():
        raise ForecastError(
            f"No bar lies between the plan's start and now, while its steps run from {timeline}: "
            "give today's bars, or set price",
            "bars",
        )
    return history.where(known)


def _updated_volumes(order: Order, bars: History, now: datetime, notes: list[str]) -> list[float]:
    """Today's steps that the bars have covered say how much to expect of today's other steps."""
    timeline, volumes = timeline_of(order), np.array(order.volumes)
    ends = timeline.days()
    day = int(np.searchsorted(ends[:-1], timeline.ended(now), side="right"))
    steps = np.arange([0, *ends][day], ends[day])
    starts, stops = np.array(
        [[*map(minutes_of, timeline.bounds(each))] for each in steps.tolist()]
    ).T
    seen = np.clip((bars.starts[-1] + bars.width - starts) / (stops - starts), 0, 1)
    places = np.searchsorted(starts, bars.starts, side="right") - 1
    traded = bars.volumes @ ((places >= 0) & (bars.starts < stops[places]))
    # The file may count a part of the market only, as the history then did.
    source = order.source
    usual = (source and source.daily_volume) or volumes[steps].sum()
    traded *= usual / ((source and source.history_volume) or usual)
    volumes[steps[stops > minutes_of(now)]] *= volume_factor(
        traded, volumes[steps] @ seen, usual, notes
    )
    return list(rounded(volumes))


def _start_a_step_at(now: datetime, order: Order, fields: Fields) -> None:
    """The step that is under way keeps the part that is left, which `rest_of` would drop."""
    timeline = timeline_of(order)
    step = timeline.ended(now)
    if timeline.daily or step == timeline.begun(now):
        return
    start, end = timeline.bounds(step)
    now = now.replace(tzinfo=start.tzinfo)
    fields["timestamps"][step] = now.isoformat() if timeline.dated else now.time().isoformat()
    if "volumes" in fields:
        fields["volumes"][step] = rounded(fields["volumes"][step] * ((end - now) / (end - start)))
    if step + 1 == len(timeline) or end != timeline.bounds(step + 1)[0]:
        source = fields.setdefault("source", {})
        ending = end.isoformat() if timeline.dated else end.time().isoformat()
        source["closes"] = [*source.get("closes", ()), ending]
