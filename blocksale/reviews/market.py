"""What the market did over the order's window, from its bars."""

from typing import NamedTuple

import numpy as np

from blocksale.files import PriceFileError, Reading, Source, read_history
from blocksale.files.fills.placing import first_far, places_of
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.order import Order, problem_of


class Market(NamedTuple):
    last_price: float
    vwap: float | None


def market_of(
    source: Source,
    reading: Reading,
    order: Order,
    arrival: float,
    zone: str | None,
    warnings: list[str],
) -> Market:
    """The window runs from the first step in which the order may trade to the last."""
    problem, timeline = problem_of(order), timeline_of(order)
    try:
        bars = read_history(source, reading)
    except PriceFileError as error:
        error.args = (f"The bars cannot be read. {error}",)
        error.parameter = (
            error.parameter if error.parameter in ("security", "day_first") else "bars"
        )
        raise
    if not bars.times or not bars.prices:
        raise PriceFileError("The bars have no times or no prices: export them with both", "bars")
    places = places_of(bars.times, timeline, zone, "bars")
    first, last = np.flatnonzero(problem.limits.most)[[0, -1]]
    inside = (places.outside == 0) & (first <= places.steps) & (places.steps <= last)
    # A bar at the window's very end starts after it, unless it is the day's closing print.
    times, end = places.times, np.datetime64(timeline.bounds(last)[1].replace(tzinfo=None))
    if timeline.daily or ((end < times) & (times < end + np.timedelta64(2, "h"))).any():
        inside &= times < end
    if not inside.any():
        raise PriceFileError(
            f"No bar lies in the order's steps, which run from {timeline}: give the bars of "
            "those hours, on the market's clock or with UTC offsets",
            "bars",
        )
    covered = places.steps[inside][[0, -1]]
    if 4 * (covered[1] - covered[0] + 1) < 3 * (last - first + 1):
        warnings.append(
            f"The bars cover only {timeline.start_of(covered[0])} to {timeline.end_of(covered[1])} "
            "of the order's window, and so do the VWAP and the last price."
        )
    prices = np.array(bars.prices)[inside]
    if (far := first_far(prices, arrival, problem)) is not None:
        raise PriceFileError(
            f"A bar is at {prices[far]:.10g}, far from the arrival price of {arrival:.10g}: "
            "give the bars of this security, in the fills' unit",
            "bars",
        )
    volumes = np.array(bars.volumes or [0] * len(inside))[inside]
    if not volumes.any():
        warnings.append("The bars have no volumes, so there is no VWAP.")
        return Market(float(prices[-1]), None)
    return Market(float(prices[-1]), float(np.average(prices, weights=volumes)))
