"""Lays fills on an order's steps, and questions those that cannot be its own."""

from datetime import datetime, timedelta
from datetime import timezone as fixed_offset
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from blocksale.files.cells.moments import NO_DATE
from blocksale.files.errors import PriceFileError, on_lines
from blocksale.files.fills.reader import Fills
from blocksale.model.arrays import Floats, Ints, Trades
from blocksale.model.problem import Problem
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.order import Order, problem_of
from blocksale.schema.timeline import Timeline, Times
from blocksale.schema.timestamps import TimeError

# A closing auction may print a quarter of an hour after the bell, and a wrong zone is an hour off.
_GRACE_SECONDS = 30 * 60
_MICROSECOND = timedelta(microseconds=1)


class Places(NamedTuple):
    times: Times
    """On the steps' clock."""
    steps: Ints
    """The step that holds each time, or else the nearest."""
    outside: Floats
    """The seconds by which each misses that step."""


def placed(
    order: Order, fills: Fills, zone: str | None = None, until: datetime = datetime.max
) -> tuple[Fills, Places]:
    """The fills of this plan, which may be none, up to a time on its clock; and where they lie.

    `zone` is the market's, for steps that have none.
    """
    timeline = timeline_of(order)
    if _are_in_utc(fills.times) and timeline.dated and not (timeline.zoned or zone):
        fills = _on_the_only_clock_that_fits(fills, timeline)
    places = places_of(fills.times, timeline, zone, "fills")
    first = _before_the_plan(order, fills, places)
    end = max(int(np.sum(places.times <= np.datetime64(until))), first)
    if later := fills.lines[end:]:
        fills.warnings.append(f"The fills on {on_lines(later)} are later than now, and left out.")
    fills = fills.part(first, end)
    places = Places(places.times[first:end], places.steps[first:end], places.outside[first:end])
    _check_times(fills, places, timeline)
    if (filled := sum(fills.shares)) > order.quantity * (1 + 1e-12):
        raise PriceFileError(
            f"The fills come to {filled:,.15g} shares, but the order is for {order.quantity:,}. "
            "Are some another order's, or running totals? Keep only this order's own fills",
            "fills",
        )
    return fills, places


def _before_the_plan(order: Order, fills: Fills, places: Places) -> int:
    """How many fills a re-planned order had done already."""
    done = order.already_sold + (order.source.shares_in_price if order.source else 0)
    start = np.datetime64(timeline_of(order).bounds(0)[0].replace(tzinfo=None))
    totals = np.cumsum(fills.shares)[places.times <= start].tolist()
    if not (done and totals):
        return 0
    if done not in totals:
        raise PriceFileError(
            f"This plan starts after {done:,} shares, but the fills before it come to "
            f"{totals[-1]:,.15g}: keep only the fills since it started",
            "fills",
        )
    fills.notes.append(f"The first {done:,} shares were done before this plan.")
    return int(totals.index(done)) + 1


def check_prices(order: Order, fills: Fills, price: float, parameter: str) -> None:
    """`parameter` is what sets the `price` that they should be near."""
    if (far := first_far(np.array(fills.prices), price, problem_of(order))) is not None:
        raise PriceFileError(
            f"The fill on line {fills.lines[far]} is at {fills.prices[far]:.10g}, far from the "
            f"order's price of {price:.10g}. Is it mistyped, in another unit or another "
            f"security's? If it is right, set {parameter}",
            parameter,
        )


def whole_shares(trades: Trades) -> Ints:
    """The model trades no fractions, so the total so far is rounded up at each step."""
    totals: Ints = np.ceil(trades.cumsum().round(6)).astype(np.int64)
    return np.diff(totals, prepend=0)


def _on_the_only_clock_that_fits(fills: Fills, timeline: Timeline) -> Fills:
    """Fills in UTC that span all of the steps show the market's offset, if the steps do not."""
    ends = np.array([fills.times[index].replace(tzinfo=None) for index in (0, -1)], "M8[us]")
    offsets = [timedelta(minutes=minutes) for minutes in range(-600, 781, 30)]
    misses = {each: timeline.nearest(ends + np.timedelta64(each))[1].max() for each in offsets}
    fitting = [offset for offset, seconds in misses.items() if seconds < _GRACE_SECONDS / 3]
    if len(fitting) != 1:
        return fills
    fills.warnings.append(
        f"The request has no zone, so the market's clock is taken to be "
        f"{fixed_offset(fitting[0])}, the only one on which the fills fit its steps: "
        "set timezone to be sure."
    )
    return fills._replace(times=[time.replace(tzinfo=None) + fitting[0] for time in fills.times])


def places_of(times: list[datetime], timeline: Timeline, zone: str | None, part: str) -> Places:
    """`zone` is the market's, for steps that have none. `part` is the file to blame."""
    if not times:
        return Places(np.zeros(0, "M8[us]"), np.zeros(0, np.int64), np.zeros(0))
    dated = times[0].date() != NO_DATE
    if times[0].tzinfo and not dated and timeline.dated and not timeline.several_days:
        day = timeline.bounds(0)[0].date()
        times, dated = [datetime.combine(day, time.timetz()) for time in times], True
    if _are_in_utc(times) and not (zone or timeline.zoned):
        raise PriceFileError(
            f"The times of the {part} are in UTC, but the request's steps have no zone: "
            "set timezone to the market's, such as America/New_York",
            "timezone",
        )
    if not timeline.dated and times[-1] - times[0] >= timedelta(days=1):
        raise PriceFileError(
            f"The {part} span several days, but the steps have no dates: keep the order's day", part
        )
    market = ZoneInfo(zone) if zone and times[0].tzinfo and not timeline.zoned else None

    def on_clock(time: datetime) -> datetime:
        return timeline.on_clock(time.astimezone(market) if market else time, dated=dated)

    # Clocks differ by whole minutes, so only the first time in each minute is converted.
    origin = times[0].replace(second=0, microsecond=0)
    since = np.array([(time - origin) // _MICROSECOND for time in times], "m8[us]")
    _, firsts, minutes = np.unique(since.astype("m8[m]"), return_index=True, return_inverse=True)
    try:
        converted = np.array([on_clock(times[index]) for index in firsts], "M8[us]")
    except TimeError as error:
        raise PriceFileError(f"The {part} cannot be laid on the steps. {error}", part) from None
    local = (converted - since[firsts])[minutes] + since
    return Places(local, *timeline.nearest(local))


def _are_in_utc(times: list[datetime]) -> bool:
    return bool(times) and times[0].utcoffset() == timedelta(0)


def _check_times(fills: Fills, places: Places, timeline: Timeline) -> None:
    lines = np.array(fills.lines)
    if (far := places.outside > _GRACE_SECONDS).any():
        first = places.times[far.argmax()].item()
        when = f"{first:%Y-%m-%d %H:%M}" if timeline.dated else f"{first:%H:%M}"
        raise PriceFileError(
            f"The fills on {on_lines(lines[far].tolist())} are far outside the order's steps, "
            f"which run from {timeline}: the first is at {when} on the market's clock. Is the "
            "file on another clock? Then set fills_timezone. If they are another order's, "
            "delete them",
            "fills_timezone" if places.outside.max() < 86_400 else "fills",
        )
    if near := lines[places.outside != 0].tolist():
        fills.notes.append(f"Counted in the nearest step, as a closing fill is: {on_lines(near)}.")


def first_far(prices: Floats, arrival: float, problem: Problem) -> int | None:
    """The first price that this order cannot have met.

    It lies 10%, and five standard deviations, beyond the forecast's moves and the order's impact.
    """
    steady = np.full(problem.steps, problem.quantity / problem.steps)
    own = problem.prices[0]
    impact = sum(cost.per_share(steady) for cost in problem.costs if cost is not problem.temporary)
    expected = np.maximum(problem.prices - problem.side * impact, 1e-3 * own)
    deviation = np.sqrt(problem.price_risk.variances.sum()) / own if problem.price_risk else 0.0
    reach = 0.1 + 5 * deviation + abs(np.log(expected / own)).max()
    far = abs(np.log(prices / arrival)) > reach
    return int(far.argmax()) if far.any() else None
