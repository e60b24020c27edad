"""The figures of a market that a caller may give in place of the history's."""

import math

from blocksale.forecasts.clock import date_of
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.impact import Market
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.past import Past
from blocksale.forecasts.typical_day import FEWEST_CLOSES, TypicalDay
from blocksale.schema import spellings
from blocksale.schema.fields import MAX_SHARES

_TURNOVER_DAYS = 200  # shares outstanding over daily volume
_GUESSED_VOLATILITY_BPS = 200.0
_FEW_DAYS = 10


def price_of(last_price: float | None, options: Forecasting, notes: list[str]) -> float:
    if not (price := options.price or last_price):
        raise ForecastError("The file has volumes but no prices: set price", "price")
    notes.append(
        f"The price is flat at {price:.10g}, {'as given' if options.price else 'the last one'}: "
        "the forecast has no view on it, and no spread or fee."
    )
    return price


def market_of(day: TypicalDay, past: Past, options: Forecasting, notes: list[str]) -> Market:
    volume = options.daily_volume or day.volume
    volatility = options.daily_volatility_bps or _volatility_bps(day, past, notes)
    outstanding = options.shares_outstanding or _TURNOVER_DAYS * volume

    days = f"{len(day.dates)} day{'s' * (len(day.dates) > 1)}"
    span = f" up to {date_of(day.dates[-1])}" if past.dated else ""
    notes.append(
        f"The history used is {days}{span}. A day is taken to trade {volume:,.0f} shares, and to "
        f"move by {volatility:.0f} bps from close to close."
    )
    if len(day.dates) < _FEW_DAYS:
        notes.append(Caution(f"A history of {days} makes a rough forecast: 20 are better."))
    if not options.shares_outstanding:
        notes.append(
            f"The shares outstanding are taken to be {_TURNOVER_DAYS} days' volume: set "
            "shares_outstanding for a better permanent impact in the linear model."
        )
    return Market(volume, volatility, outstanding, options.impact_scale)


def shares_of(options: Forecasting, price: float, market: Market, notes: list[str]) -> int:
    if isinstance(options.quantity, int):
        return options.quantity
    if options.value:
        name, said, shares = "value", f"A value of {options.value:,.2f}", int(options.value / price)
    else:
        name, said = "quantity", f"{options.quantity} of a day's volume"
        shares = round(spellings.ratio(str(options.quantity)) * market.daily_volume)
    if not 1 <= shares <= MAX_SHARES:
        raise ForecastError(f"{said} is {shares:,} shares: change {name}", name)
    notes.append(f"{said} is {shares:,} shares.")
    return shares


def _volatility_bps(day: TypicalDay, past: Past, notes: list[str]) -> float:
    if day.variance > 0.5**2:
        raise ForecastError(
            f"The prices move by {math.sqrt(day.variance):.0%} a day, as if they were of several "
            "securities: check them, or set daily_volatility_bps",
            "daily_volatility_bps",
        )
    if day.variance:
        return 10_000 * math.sqrt(day.variance)
    if past.has_prices and not day.session and len(day.dates) < FEWEST_CLOSES:
        raise ForecastError(
            f"Too little history: a volatility takes {FEWEST_CLOSES} daily bars, not "
            f"{len(day.dates)}. Use 20 if you can, or set daily_volatility_bps",
            "daily_volatility_bps",
        )
    doubt = (
        "The file shows no moves of the price, so the volatility is a guess, and impact and risk "
        "are in proportion to it: set daily_volatility_bps."
    )
    notes.append(Caution(doubt))
    return _GUESSED_VOLATILITY_BPS
