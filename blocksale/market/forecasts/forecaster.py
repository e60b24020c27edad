"""From a file to a request: the past that counts, its typical day, the steps and the impact."""

import datetime
import math
from typing import Any

import numpy as np

from blocksale.market.forecasts.clock import DAY, clock_of, minute_of
from blocksale.market.forecasts.clock_changes import across_clock_changes
from blocksale.market.forecasts.errors import ForecastError
from blocksale.market.forecasts.history import History, date_of, history_of
from blocksale.market.forecasts.impact import DEFAULT_TURNOVER_DAYS, check_pace, impact_fields
from blocksale.market.forecasts.options import Forecasting
from blocksale.market.forecasts.result import Forecast
from blocksale.market.forecasts.splits import across_splits
from blocksale.market.forecasts.steps import Steps, dates_to_come, steps_of, window_of
from blocksale.market.forecasts.typical_day import TypicalDay, typical_day
from blocksale.market.price_files import Bars, Source, read_bars

MAX_ROWS = 1_000_000

_ASSUMED_VOLATILITY_BPS = 200.0
_FEW_DAYS = 10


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
        return forecast_from(bars, options)
    except ForecastError as error:
        error.preview = bars.preview
        raise


def forecast_from(bars: Bars, options: Forecasting) -> Forecast:
    notes = list(bars.notes)
    history = history_of(bars, options.timezone, notes)
    zone = None if history.width == DAY else _zone(bars, options, notes)
    first_date = options.date or _today(history, options)
    known = _known(history, first_date, options, notes)
    past = known.where(known.days < first_date.toordinal()) if first_date else known
    day = typical_day(past, options.days, notes)
    window = window_of(day, history.width, options, notes)
    steps = steps_of(day, window, options)
    timestamps = _timestamps(steps, past, bars, first_date, zone, options, notes)

    price = options.price or _last_price(known, bars)
    volume = options.daily_volume or day.volume
    sigma_bps = options.daily_volatility_bps or _volatility_bps(day, bars, notes)
    outstanding = options.shares_outstanding or DEFAULT_TURNOVER_DAYS * volume
    notes.extend(_assumptions(day, bars, price, volume, sigma_bps, options))
    check_pace(options.quantity, volume * steps.volumes.sum(), notes)
    order = options.already_done + options.quantity
    request = {
        "side": options.side,
        "quantity": options.quantity,
        **({"already_sold": options.already_done} if options.already_done else {}),
        **_rounded(impact_fields(order, volume, sigma_bps, outstanding, notes)),
        "timestamps": timestamps,
        "prices": [price] * len(timestamps),
        "volumes": _rounded((volume * steps.volumes).tolist()),
        "volatility_bps": _rounded((sigma_bps * np.sqrt(steps.variances)).tolist()),
    }
    return Forecast(
        request=request,
        daily_volume=volume,
        daily_volatility_bps=_rounded(sigma_bps),
        days_used=len(day.dates),
        price=price,
        shares_outstanding=outstanding,
        step_minutes=window.step if day.session else None,
        start=clock_of(window.start) if day.session else None,
        end=clock_of(window.end) if day.session else None,
        timezone=zone,
        columns=bars.columns,
        notes=notes,
        preview=bars.preview,
    )


def _zone(bars: Bars, options: Forecasting, notes: list[str]) -> str | None:
    """An offset names no zone, and may change by tomorrow: only its wall clock is kept."""
    offsets = {time.utcoffset() for time in bars.times or []}
    if options.timezone and offsets == {None}:
        notes.append(f"The file's times have no zone, and are taken to be in {options.timezone}.")
    if options.timezone or offsets != {datetime.timedelta(0)}:
        return options.timezone
    notes.append(
        "Times are in UTC, as in the file. For the market's own clock, and to follow a change of "
        "the clocks before the plan ends, set timezone."
    )
    return "UTC"


def _today(history: History, options: Forecasting) -> datetime.date | None:
    """In a re-plan, the history's last day if it stops short, by about the time given."""
    if not options.now or len(history.dates) < 2:
        return None
    last = history.minutes[-1]
    running = last < history.usual_first_and_last()[1] and last <= minute_of(options.now) + 15
    return date_of(history.days[-1]) if running else None


def _known(
    history: History, first_date: datetime.date | None, options: Forecasting, notes: list[str]
) -> History:
    """The latest bars that ended before the plan starts, with days to spare for short ones."""
    if first_date:
        if history.days[0] >= first_date.toordinal():
            raise ForecastError(
                f"The history starts on {date_of(history.days[0])}: plan a later day", "date"
            )
        begins = first_date.toordinal() * DAY + minute_of(options.now or "0:00")
        history = history.where(history.starts + history.width <= begins)
    traded = np.unique(history.days[history.volumes > 0])
    if not len(traded) or (first_date and traded[0] >= first_date.toordinal()):
        raise ForecastError("Nothing was traded before the plan's first day", "date")
    if history.width == DAY:
        return across_splits(history.on(traded[-options.days :]), notes)
    history = history.on(traded[-(options.days * 5 // 4 + 5) :])
    return across_splits(across_clock_changes(history, notes), notes)


def _timestamps(
    steps: Steps,
    past: History,
    bars: Bars,
    first_date: datetime.date | None,
    zone: str | None,
    options: Forecasting,
    notes: list[str],
) -> list[str]:
    if not bars.dated and not options.date:
        if options.horizon_days > 1:
            raise ForecastError("The history has no dates: set date to the first day", "date")
        return [f"{clock_of(minute)}:00" for minute in steps.minutes]
    dates = dates_to_come(past.dates, first_date, options.horizon_days)
    span = f"{dates[0]} to {dates[-1]}" if len(dates) > 1 else dates[0]
    advice = "" if options.date else ": for another first day, set date"
    notes.append(f"The plan is for {span}. Holidays and half days to come are unknown{advice}.")
    if past.width == DAY:
        return [date.isoformat() for date in dates]
    return steps.timestamps(dates, zone)


def _last_price(known: History, bars: Bars) -> float:
    if not bars.prices:
        raise ForecastError("The file has volumes but no prices: set price", "price")
    return float(known.prices[-1])


def _volatility_bps(day: TypicalDay, bars: Bars, notes: list[str]) -> float:
    if day.variance:
        return 10_000 * math.sqrt(day.variance)
    if bars.prices and len(day.dates) < 4 and not day.session:
        raise ForecastError(
            f"Too little history for a volatility, at {len(day.dates)} daily bars: "
            "give 20 if you can, or set daily_volatility_bps",
            "daily_volatility_bps",
        )
    notes.append(
        "The file shows no moves of the price, so the volatility is a guess, and impact and risk "
        "are in proportion to it: set daily_volatility_bps."
    )
    return _ASSUMED_VOLATILITY_BPS


def _assumptions(
    day: TypicalDay, bars: Bars, price: float, volume: float, sigma_bps: float, options: Forecasting
) -> list[str]:
    days = f"{len(day.dates)} day{'s' * (len(day.dates) > 1)}"
    span = f" up to {date_of(day.dates[-1])}" if bars.dated else ""
    notes = [
        f"From {days}{span}, a day is taken to trade {volume:,.0f} shares, and to move by "
        f"{sigma_bps:.0f} bps from close to close.",
        f"The price is flat at {price:.10g}, {'as given' if options.price else 'the last one'}: "
        "the plan has no view on it. No spread or fee is included.",
    ]
    if len(day.dates) < _FEW_DAYS:
        notes.append(f"A history of {days} is little, and makes a rough forecast: 20 are better.")
    if not options.shares_outstanding:
        notes.append(
            f"The shares outstanding are taken to be {DEFAULT_TURNOVER_DAYS} days' volume: set "
            "shares_outstanding for a better lasting impact."
        )
    return notes


def _rounded(value: Any) -> Any:
    """To six digits, for a request that a person can read."""
    if isinstance(value, dict):
        return {name: _rounded(each) for name, each in value.items()}
    if isinstance(value, list):
        return [_rounded(each) for each in value]
    return float(f"{value:.6g}") if isinstance(value, float) else value
