"""From a file to a request: the past that counts, its typical day, the steps and the impact."""

from typing import Any

import numpy as np
from pydantic import ValidationError

from blocksale.files import Bars, Source, read_bars
from blocksale.forecasts.assumptions import assumptions_of
from blocksale.forecasts.clock import clock_of
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.impact import check_pace, impact_fields
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.past import past_of
from blocksale.forecasts.result import Forecast
from blocksale.forecasts.steps import steps_of
from blocksale.forecasts.timestamps import timestamps_of
from blocksale.forecasts.typical_day import typical_day
from blocksale.forecasts.window import window_of
from blocksale.schema.errors import faults
from blocksale.schema.request import Request

MAX_ROWS = 1_000_000


def forecast(source: Source, *, quantity: int, **options: Any) -> Forecast:
    """A request for the days to come, from a file of past bars or trades: a path, or bytes.

    `options` are the query of `POST /v1/forecasts`: `side`, `step_minutes`, `start`, `end`,
    `timezone`, `days`, `horizon_days`, `date`, `now`, `already_done`, `price`,
    `shares_outstanding`, `daily_volume`, `daily_volatility_bps`, and those of `read_prices`.
    A history that gives no plan raises a `ValueError` whose `parameter` names the option that
    settles it, if one does.
    """
    return make_forecast(source, Forecasting(quantity=quantity, **options))


def make_forecast(source: Source, options: Forecasting, max_rows: int = MAX_ROWS) -> Forecast:
    bars = read_bars(source, options, max_rows=max_rows, history=True)
    try:
        return _forecast(bars, options)
    except ForecastError as error:
        error.preview = bars.preview
        raise


def _forecast(bars: Bars, options: Forecasting) -> Forecast:
    notes = list(bars.notes)
    past = past_of(bars, options, notes)
    day = typical_day(past.history, options.days, notes)
    window = window_of(day, past, options, notes)
    steps = steps_of(day, window, options)
    timestamps = timestamps_of(steps, day, past, options, notes)
    market = assumptions_of(day, past, options, notes)
    volumes = market.daily_volume * steps.volumes
    check_pace(options.quantity, volumes.sum(), notes)
    impact = impact_fields(options.already_done + options.quantity, market, notes)
    request = {
        "side": options.side,
        "quantity": options.quantity,
        **({"already_sold": options.already_done} if options.already_done else {}),
        **_rounded(impact),
        "timestamps": timestamps,
        "prices": [market.price] * len(timestamps),
        "volumes": _rounded(volumes),
        "volatility_bps": _rounded(market.daily_volatility_bps * np.sqrt(steps.variances)),
    }
    _check(request)
    return Forecast(
        request=request,
        **market._asdict(),
        days_used=len(day.dates),
        step_minutes=window.step if day.session else None,
        start=clock_of(window.start) if day.session else None,
        end=clock_of(window.end) if day.session else None,
        timezone=past.zone,
        columns=bars.columns,
        notes=notes,
        warnings=[note for note in notes if isinstance(note, Caution)],
        preview=bars.preview,
    )


def _check(request: dict[str, Any]) -> None:
    try:
        Request.model_validate(request)
    except ValidationError as error:
        fault = faults(error.errors())[0]
        raise ForecastError(f"The history's figures are out of range for {fault}") from None


def _rounded(value: Any) -> Any:
    """To eight digits, for a request that a person can read."""
    if isinstance(value, dict):
        return {name: _rounded(each) for name, each in value.items()}
    if isinstance(value, np.ndarray):
        return [_rounded(each) for each in value]
    return float(f"{value:.8g}") if isinstance(value, float) else value
