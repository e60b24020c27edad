"""Impact by Almgren, Thum, Hauptmann and Li, "Direct Estimation of Equity Market Impact" (2005).

With sigma the daily volatility, X the order, V the daily volume and S the shares outstanding:

    lasting   = 0.314 sigma (X / V) (S / V)^0.25, reached linearly
    temporary = 0.142 sigma participation^0.6
"""

from typing import Any

from blocksale.market.forecasts.errors import ForecastError

DEFAULT_TURNOVER_DAYS = 200  # S / V

_EXPONENT = 0.6
_QUOTED_PARTICIPATION = 0.1
# The largest order among the paper's examples, and a pace that few desks exceed.
_LARGE_ORDER, _FAST_PACE = 0.1, 0.25
_IMPOSSIBLE_PACE = 2


def impact_fields(
    order: int, volume: float, sigma_bps: float, outstanding: float, notes: list[str]
) -> dict[str, Any]:
    lasting = 0.314 * sigma_bps * order / volume * (outstanding / volume) ** 0.25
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
    if order > _LARGE_ORDER * volume * 1.5:
        notes.append(
            f"The order is {order / volume:.0%} of a day's volume. The impact model is meant for "
            f"up to about {_LARGE_ORDER:.0%}, so the cost is an extrapolation."
        )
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
        notes.append(
            f"The order is {pace:.0%} of all that trades in its window, and may cost much more "
            "than the model says: widen the window, or set horizon_days."
        )
