"""A re-plan's day, time and shares done, taken from the fills so far."""

from datetime import date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from pydantic import Field

from blocksale.files import Bars, Source
from blocksale.files.cells.moments import NO_DATE
from blocksale.files.fills.placing import check_prices, placed, whole_shares
from blocksale.files.fills.reader import Fills, Wanted, read_fills
from blocksale.forecasts.draft import Draft, draft_of
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.exchanges import exchange_code, zone_of
from blocksale.forecasts.options import FILLS_TIMEZONE, Forecasting
from blocksale.forecasts.today import with_notes
from blocksale.forecasts.zones import Zone
from blocksale.model.arrays import Floats
from blocksale.schema import spellings
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.errors import refuse
from blocksale.schema.fields import Input, Name
from blocksale.schema.order import Order
from blocksale.schema.remainder import instant_of


class FillsReading(Input):
    """What a caller may say about the fills of a request."""

    fills_timezone: Zone | None = Field(None, description=FILLS_TIMEZONE)
    timezone: Zone | None = Field(
        None, description="The market's zone, for a request that has neither one nor UTC offsets."
    )
    security: Name | None = Field(
        None, description="The security as the files name it. Default: the request's."
    )
    sheet: Name | None = Field(None, description="The fills' sheet: its name, or its index from 0.")
    day_first: bool | None = Field(
        None, description="Whether 03/04/2025 is the 3rd of April. Default: as fits the order."
    )

    def read(self, source: Source, order: Order, price: float | None) -> Fills:
        timeline = timeline_of(order)
        if not timeline.timed:
            refuse("Fills are laid on the steps by time: give each step's start", "timestamps")
        wanted = Wanted(
            side=order.side,
            security=self.security or order.security,
            price=price or order.prices[0],
            day=timeline.bounds(0)[0].date() if timeline.dated else None,
            zone=self.fills_timezone,
            day_first=self.day_first,
            sheet=self.sheet,
        )
        return read_fills(source, wanted)


class Done(NamedTuple):
    now: str
    shares: int
    trades: Floats  # in each of the order's steps
    notes: list[str]


def done_by(
    order: Order, fills: Fills, now: str | None, price: float | None, zone: str | None = None
) -> Done:
    """What the fills have done of an order by `now`, which by default is just after the last."""
    timeline = timeline_of(order)
    until = instant_of(timeline, now) if now else datetime.max
    fills, places = placed(order, fills, zone, until)
    check_prices(order, fills, price or order.prices[0], "price")
    trades = whole_shares(np.bincount(places.steps, fills.shares, len(timeline)))
    if (shares := int(trades.sum())) == order.quantity:
        raise ForecastError(f"The fills complete the order of {shares:,} shares", "fills")
    now = now or _just_after(places.times[-1:].tolist(), timeline.dated, timeline.daily)
    notes = [*(f"Fills: {note}" for note in fills.notes), *map(Caution, fills.warnings)]
    notes.append(f"The fills have done {shares:,} shares by {now.replace('T', ' ')}.")
    return Done(now, shares, trades.astype(np.float64), notes)


def draft_from_fills(bars: Bars, options: Forecasting, source: Source) -> Draft:
    """`quantity` is that of the whole order."""
    last_bar = bars.times[-1] if bars.times and bars.dated else None
    price = options.price or (bars.prices[-1] if bars.prices else None)
    day = options.date or (last_bar.date() if last_bar else None)
    wanted = Wanted(options.side, options.security, price, day, options.fills_timezone)
    fills = read_fills(source, wanted)

    def order_of(draft: Draft) -> Order:
        return Order.model_validate(draft.forecast.request)

    # The plan as it was at the start gives the clock on which to count the fills.
    first = draft_of(bars, options.model_copy(update=_start(fills, last_bar, options)), 0)
    done = done_by(order_of(first), fills._replace(notes=[], warnings=[]), options.now, price)
    later = options.model_copy(update={"date": first.forecast.date, "now": done.now})
    draft = draft_of(bars, later, done.shares)
    done = done_by(order_of(draft), fills, done.now, price)
    draft.forecast.request = with_notes(draft.forecast.request, done.notes)
    return draft._replace(trades=done.trades)


def _start(fills: Fills, last_bar: datetime | None, options: Forecasting) -> dict[str, object]:
    """An order began on the day of its first fill. Without one, `now` tells the day."""
    if not fills.times or fills.times[0].date() == NO_DATE:
        return {"now": options.now or _just_after(fills.times, dated=False, daily=False)}
    name = options.timezone or (options.exchange and zone_of(exchange_code(options.exchange)))
    zone = ZoneInfo(name) if name else last_bar.tzinfo if last_bar else None

    def day_of(time: datetime) -> date:
        return (time.astimezone(zone) if time.tzinfo and zone else time).date()

    is_told = options.date or (options.now and spellings.moment(options.now).day)
    if last_bar and not is_told and (last := day_of(fills.times[-1])) < day_of(last_bar):
        raise ForecastError(
            f"The fills end on {last}, but the history runs to {day_of(last_bar)}. "
            "If they are this order's, set now, with its date",
            "now",
        )
    return {"date": options.date or day_of(fills.times[0]), "now": None}


def _just_after(times: list[datetime], dated: bool, daily: bool) -> str:
    if not times:
        raise ForecastError("There are no fills yet, to tell the time by: set now", "now")
    if daily:
        return str(times[-1].date() + timedelta(days=1))
    return f"{times[-1] + timedelta(minutes=1):{'%Y-%m-%dT' * dated}%H:%M}"
