"""The four figures of a market that a caller may give in place of the history's."""

import math
from typing import NamedTuple

from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.history import date_of
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.past import Past
from blocksale.forecasts.typical_day import FEWEST_CLOSES, TypicalDay

_TURNOVER_DAYS = 200  # shares outstanding over daily volume
_GUESSED_VOLATILITY_BPS = 200.0
_FEW_DAYS = 10


class Assumptions(NamedTuple):
    price: float
    daily_volume: float
    daily_volatility_bps: float
    shares_outstanding: float


def assumptions_of(
    day: TypicalDay, past: Past, options: Forecasting, notes: list[str]
) -> Assumptions:
    price = options.price or past.last_price
    if not price:
        raise ForecastError("The file has volumes but no prices: set price", "price")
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
    notes.append(
        f"The price is flat at {price:.10g}, {'as given' if options.price else 'the last one'}: "
        "the forecast has no view on it, and no spread or fee."
    )
    if not options.shares_outstanding:
        notes.append(
            f"The shares outstanding are taken to be {_TURNOVER_DAYS} days' volume: set "
            "shares_outstanding for a better lasting impact."
        )
    return Assumptions(price, volume, volatility, outstanding)


def _volatility_bps(day: TypicalDay, past: Past, notes: list[str]) -> float:
    if day.variance > 0.5**2:
        raise ForecastError(
            f"The prices move by {math.sqrt(day.variance):.0%} a day, as if they were of several "
            "securities: check them, or set daily_volatility_bps",
            "daily_volatility_bps",
        )
    if day.variance:
        return 10_000 * math.sqrt(day.variance)
    if past.last_price and not day.session and len(day.dates) < FEWEST_CLOSES:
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
