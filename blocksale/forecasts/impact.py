"""Two models of impact, for a small order and for a large one. docs/forecasts.md has the sources.

With sigma the daily volatility, X the shares, V the daily volume and S the shares outstanding:

    linear       permanent = 0.314 sigma (X / V) (S / V)^0.25
    square_root  permanent + transient = 0.7 sigma (X / V)^0.5, of which a third is permanent
    both         temporary = 0.142 sigma participation^0.6
"""

import math
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.model.arrays import Floats

Model = Literal["linear", "square_root"]

LARGE_ORDER = 0.15  # of a day's volume; the linear model's published examples are 0.1
_AUTO_SQUARE_ROOT = 0.5  # of a day's volume
_VAST_ORDER = 10  # days' volume, which few studies of the square root reach
_PERMANENT_PART = 1 / 3
_EXPONENT = 0.6
_QUOTED_PARTICIPATION = 0.1
_FAST_PACE, _IMPOSSIBLE_PACE = 0.25, 2  # of the volume in the window
_STATED_IMPACT = {"impact_bps", "beta", "floor_prices", "penalty"}


class Market(NamedTuple):
    daily_volume: float
    daily_volatility_bps: float
    shares_outstanding: float
    impact_scale: float


def default_impact_model(stated: Iterable[str]) -> Literal["auto", "linear"]:
    """For a person who states these fields of the request, by their paths, over a forecast."""
    return "linear" if _STATED_IMPACT & {each.partition(".")[0] for each in stated} else "auto"


def model_for(asked: Model | Literal["auto"], shares: int, market: Market) -> Model:
    if asked != "auto":
        return asked
    return "square_root" if shares > _AUTO_SQUARE_ROOT * market.daily_volume else "linear"


def peak_bps(model: Model, shares: float, market: Market) -> float:
    """How far so many shares move the price before anything fades."""
    volume, sigma = market.daily_volume, market.impact_scale * market.daily_volatility_bps
    if model == "linear":
        return float(0.314 * sigma * shares / volume * (market.shares_outstanding / volume) ** 0.25)
    return 0.7 * sigma * math.sqrt(shares / volume)


def impact_fields(
    model: Model, shares: int, earlier: int, market: Market, elapsed: Floats
) -> dict[str, Any]:
    """For `shares` in all, the `earlier` ones included. `elapsed` is from each step to the next."""
    volume, is_linear = market.daily_volume, model == "linear"
    sigma = market.impact_scale * market.daily_volatility_bps
    fields = {
        "impact_bps": peak_bps(model, shares, market) * (1 if is_linear else _PERMANENT_PART),
        "impact_shares": shares,
        "penalty": {"kind": "power", "exponent": 1 if is_linear else 0.5},
        "temporary_impact": {
            "bps": 0.142 * sigma * _QUOTED_PARTICIPATION**_EXPONENT,
            "participation": _QUOTED_PARTICIPATION,
            "exponent": _EXPONENT,
        },
    }
    if is_linear:
        return fields
    transient = {
        "bps": peak_bps(model, volume, market) * (1 - _PERMANENT_PART),
        "shares": volume,
        "exponent": 0.5,
        "half_life": volume / np.maximum(elapsed, volume * 1e-12),  # one day's volume
    }
    if earlier:  # as if they had been a steady part of the volume until now
        at_most = _QUOTED_PARTICIPATION * volume / math.log(2)
        transient["initial"] = -at_most * math.expm1(-earlier / at_most)
    return fields | {"transient_impact": transient}


def tell_of_impact(model: Model, shares: int, market: Market, notes: list[str]) -> None:
    size, peak = shares / market.daily_volume, peak_bps(model, shares, market)
    remedy = "plan a part of it" + ", or set impact_model to square_root" * (model == "linear")
    if peak > 5000:
        raise ForecastError(
            f"The order is {size:,.1f} days' volume, and would move the price by "
            f"{peak / 100:,.0f}% in the impact model, far beyond its range: {remedy}",
            "quantity",
        )
    temporary = impact_fields("linear", shares, 0, market, np.ones(1))["temporary_impact"]["bps"]
    speed = f"a temporary {temporary:.3g} bps at {_QUOTED_PARTICIPATION:.0%} of the volume"
    if model == "linear":
        notes.append(
            f"Impact is that of Almgren, Thum, Hauptmann and Li (2005): a permanent {peak:.3g} bps "
            f"by the last share, and {speed}. These are averages over US stocks."
        )
    else:
        notes.append(
            f"Impact follows the square-root law: {peak:.3g} bps if nothing faded, and {speed}. "
            "Its factor of 0.7, that one third is permanent, and that the rest halves with each "
            "day's volume are assumptions, on which published studies differ widely."
        )
    if market.impact_scale == 1:
        notes.append("For your desk's own level of impact, set impact_scale.")
    else:
        notes.append(f"Every part of the impact is multiplied by {market.impact_scale:g}.")
    if model == "linear" and size > LARGE_ORDER:
        doubt = (
            f"The order is {size:.0%} of a day's volume, which is beyond the linear model's range: "
            "the cost is an extrapolation. For impact that fades, set impact_model to square_root."
        )
        notes.append(Caution(doubt))
    elif size > _VAST_ORDER:
        doubt = (
            f"The order is {size:,.0f} days' volume, so in any model the cost is an extrapolation."
        )
        notes.append(Caution(doubt))


def check_pace(quantity: int, window_volume: float, notes: list[str]) -> None:
    pace = quantity / window_volume
    if pace > _IMPOSSIBLE_PACE:
        raise ForecastError(
            f"The order is {pace:,.1f} times the {window_volume:,.0f} shares that the market "
            "trades in its window: trade less, or set horizon_days to auto. If the file's "
            "volumes are not in shares, set volume_unit or daily_volume",
            "quantity",
        )
    if pace > _FAST_PACE:
        doubt = (
            f"The order is {pace:.0%} of all that trades in its window, and may cost much more "
            "than the model says: widen the window, or set horizon_days to auto."
        )
        notes.append(Caution(doubt))
