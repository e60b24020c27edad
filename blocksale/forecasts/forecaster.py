"""From a file to a request: the past that counts, the days to come, the steps and the impact."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from blocksale.files import Bars, Source, read_history
from blocksale.forecasts.clock import DAY
from blocksale.forecasts.draft import Draft, draft_of
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.result import Forecast
from blocksale.forecasts.today import at_current_price
from blocksale.model.arrays import Floats, Ints
from blocksale.schema.errors import faults
from blocksale.schema.order import Order
from blocksale.schema.remainder import rest_of


class Prints(NamedTuple):
    """The bars that a forecast learnt from, in the session and in today's shares."""

    ends: Ints  # as minutes from ordinal 0 on the timestamps' clock; a daily bar has its midnight
    prices: Floats
    width: int


def _or_a_value(function: Callable[..., Forecast]) -> Callable[..., Forecast]:
    """The released signature requires `quantity`. A `value` may stand in for it."""

    @wraps(function)
    def call(*source: Source, **options: Any) -> Forecast:
        return function(*source, **({"quantity": None} if "value" in options else {}) | options)

    return call


@_or_a_value
def forecast(
    source: Source,
    *,
    quantity: int | str | None,
    fills: Source | None = None,
    **options: Any,
) -> Forecast:
    """A request for the days to come, from past bars or trades.

    `source` is a path, bytes, an open file, or a pandas or Polars frame. `quantity` is shares, or
    a part of a day's volume such as "8%"; or give `value`, in currency. The other `options` are
    the query of `POST /v1/forecasts`: `side`, `exchange`, `timezone`, `file_timezone`,
    `bar_times`, `step_minutes`, `start`, `end`, `days`, `horizon_days`, `date`, `now`,
    `already_done`, `price`, `impact_model`, `impact_scale`, `shares_outstanding`, `daily_volume`,
    `daily_volatility_bps`, and those of `read_prices`. A history that gives no plan raises a
    `ValueError` whose `parameter` names the option that settles it, if one does.

    To re-plan from the broker's `fills` so far, give the whole order's `quantity`. `now` is then
    by default just after the last fill, and `fills_timezone` may name their clock.
    """
    return make_forecast(source, Forecasting(quantity=quantity, **options), fills)


def make_forecast(source: Source, options: Forecasting, fills: Source | None = None) -> Forecast:
    bars = read_history(source, options)
    return forecast_bars(bars, options, fills)[0]


def forecast_bars(
    bars: Bars, options: Forecasting, fills: Source | None = None
) -> tuple[Forecast, Prints]:
    try:
        draft = drafted(bars, options, fills)
        return _of_the_rest(draft), _prints(draft)
    except ForecastError as error:
        error.preview = bars.preview
        raise


def drafted(
    bars: Bars, options: Forecasting, fills: Source | None, done: str | int | None = None
) -> Draft:
    """What is done is told by the fills, or else by `done`, which `draft_of` explains."""
    if fills is None:
        if options.fills_timezone:
            raise ForecastError("There are no fills for it to apply to", "fills_timezone")
        return draft_of(bars, options, done)
    if done or options.already_done:
        raise ForecastError("The fills say what is done: give no other total", "fills")
    from blocksale.forecasts.from_fills import draft_from_fills  # a first plan starts sooner

    return draft_from_fills(bars, options, fills)


def _of_the_rest(draft: Draft) -> Forecast:
    request = draft.forecast.request
    try:
        order = Order.model_validate(request)
        if draft.now or draft.done:
            order = Order.model_validate(
                request := rest_of(order, draft.now, draft.done, draft.trades)
            )
        if draft.is_price_current:
            request = at_current_price(order, draft.forecast.price)
    except ValidationError as error:
        fault = faults(error.errors())[0]
        raise ForecastError(f"The history's figures are out of range for {fault}") from None
    told = {name: request["source"][name] for name in ("notes", "warnings")}
    return draft.forecast.model_copy(update={"request": request, **told})


def _prints(draft: Draft) -> Prints:
    typical = draft.outlook.typical
    bars = draft.outlook.history.on(typical.dates)
    if not (session := typical.session):
        return Prints(bars.days * DAY, bars.prices, DAY)
    bars = bars.where(session.is_open[bars.minutes])
    bells = np.array(session.spells)[session.spell_at(bars.minutes), 1]
    ends = bars.days * DAY + bars.dawn + np.minimum(bars.minutes + bars.width, bells)
    return Prints(ends, bars.prices, bars.width)
