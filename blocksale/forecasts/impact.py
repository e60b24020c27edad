"""Impact by Almgren, Thum, Hauptmann and Li, "Direct Estimation of Equity Market Impact" (2005).

With sigma the daily volatility, X the order, V the daily volume and S the shares outstanding:

    lasting   = 0.314 sigma (X / V) (S / V)^0.25, reached linearly
    temporary = 0.142 sigma participation^0.6
"""

from typing import Any

from blocksale.forecasts.assumptions import Assumptions
from blocksale.forecasts.errors import Caution, ForecastError

_EXPONENT = 0.6
_QUOTED_PARTICIPATION = 0.1
_LARGE_ORDER = 0.15  # of a day's volume; the model's published examples are 0.1
_FAST_PACE, _IMPOSSIBLE_PACE = 0.25, 2  # of the volume in the window


def impact_fields(order: int, market: Assumptions, notes: list[str]) -> dict[str, Any]:
    volume, sigma_bps = market.daily_volume, market.daily_volatility_bps
    lasting = 0.314 * sigma_bps * order / volume * (market.shares_outstanding / volume) ** 0.25
    temporary = 0.142 * sigma_bps * _QUOTED_PARTICIPATION**_EXPONENT
    if lasting > 5000:
        raise ForecastError(
            f"The order is {order / volume:,.1f} days' volume, and would move the price by "
            f"{lasting / 100:,.0f}% in the impact model, far beyond its range: plan a part of it",
            "quantity",
        )
    notes.append(
        f"Impact is that of Almgren, Thum, Hauptmann and Li (2005): a lasting {lasting:.3g} bps by "
        f"the last share, and a temporary {temporary:.3g} bps at {_QUOTED_PARTICIPATION:.0%} of "
        "the volume. These are averages over US stocks: replace them with your desk's own."
    )
    if order > _LARGE_ORDER * volume:
        doubt = (
            f"The order is {order / volume:.0%} of a day's volume, which is beyond the impact "
            "model's range: the cost is an extrapolation."
        )
        notes.append(Caution(doubt))
    return {
        "impact_bps": lasting,
        "penalty": {"kind": "power", "exponent": 1},
        "temporary_impact": {
            "bps": temporary,
            "participation": _QUOTED_PARTICIPATION,
            "exponent": _EXPONENT,
        },
    }


def check_pace(quantity: int, window_volume: float, notes: list[str]) -> None:
    pace = quantity / window_volume
    if pace > _IMPOSSIBLE_PACE:
        raise ForecastError(
            f"The order is {pace:,.1f} times the {window_volume:,.0f} shares that the market "
            "trades in its window: trade less, or set horizon_days to take longer. If the file's "
            "volumes are not in shares, set volume_unit or daily_volume",
            "quantity",
        )
    if pace > _FAST_PACE:
        doubt = (
            f"The order is {pace:.0%} of all that trades in its window, and may cost much more "
            "than the model says: widen the window, or set horizon_days."
        )
        notes.append(Caution(doubt))
