"""One scale on the model's impact, fitted to many reviews by weighted least squares.

    shortfall - spread - timing = scale * (impact at a scale of 1) + noise

The noise is the price's own move, and its standard deviation is the review's risk.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, field_validator

from blocksale.reviews.expectation import Z_95
from blocksale.reviews.result import Review
from blocksale.schema.errors import refuse
from blocksale.schema.fields import Input

_FEWEST_ORDERS = 10
_PRECISION = 0.25  # the standard error that is good enough, as a part of a scale of 1 or more
_NEGLIGIBLE_BPS = 1e-6
_Bps = Annotated[float, Field(ge=-1e12, le=1e12)]
_EXAMPLE: dict[str, Any] = {
    "reviews": [
        {"shortfall_bps": 41.0, "expected_bps": 22.5, "impact_bps": 21.0, "risk_bps": 52.0},
        {"shortfall_bps": -8.2, "expected_bps": 12.1, "impact_bps": 10.6, "risk_bps": 38.5},
    ]
}


class ReviewedOrder(BaseModel):
    """The fields of a review that a calibration uses. Any others are ignored."""

    model_config = ConfigDict(from_attributes=True, frozen=True)

    shortfall_bps: _Bps = Field(description="What the fills cost.")
    expected_bps: _Bps = Field(description="What the model expected of them.")
    impact_bps: _Bps = Field(description="The part of that which is impact.")
    impact_scale: float | None = Field(
        1, ge=1e-9, le=1e9, description="The scale that it already has; null if it is no model's."
    )
    risk_bps: Annotated[_Bps, Field(ge=0)] | None = Field(description="The shortfall's risk.")

    @property
    def is_telling(self) -> bool:
        has_both = min(self.risk_bps or 0, self.impact_bps) > _NEGLIGIBLE_BPS
        return has_both and self.impact_scale is not None


class CalibrationRequest(Input):
    """The reviews of many orders."""

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    reviews: list[ReviewedOrder] = Field(
        min_length=1, fail_fast=True, description="As `POST /v1/reviews` gave them."
    )

    @field_validator("reviews")
    @classmethod
    def _some_tell(cls, reviews: list[ReviewedOrder]) -> list[ReviewedOrder]:
        if not any(review.is_telling for review in reviews):
            refuse(
                "None has both a model's impact and a risk: review orders that have "
                "volatility_bps, and whose impact was not set by hand"
            )
        return reviews


class Calibration(BaseModel):
    """How the desk's impact compares with the model's."""

    impact_scale: float = Field(description="The best fit, to give to the next forecast.")
    standard_error: float = Field(description="A 95% interval is 1.96 of these either way.")
    orders: int = Field(description="The reviews that were fitted.")
    orders_needed: int = Field(description="About how many such orders settle the scale.")
    conclusive: bool = Field(description="Whether the scale is positive, and sure enough to use.")
    verdict: str = Field(description="What to do, for a person.")
    notes: list[str] = Field(description="What was left out, and how the error was taken.")
    warnings: list[str] = Field(description="What casts doubt on the fit.")

    def __repr__(self) -> str:
        return "\n  ".join([f"Calibration: {self.verdict}", *self.warnings])

    __str__ = __repr__


def calibrate(reviews: Iterable[Review | Mapping[str, Any]]) -> Calibration:
    """Fit `impact_scale` to reviews, or to their fields as JSON has them."""
    return fit(CalibrationRequest.model_validate({"reviews": list(reviews)}))


def fit(request: CalibrationRequest) -> Calibration:
    notes: list[str] = []
    warnings: list[str] = []
    orders = [review for review in request.reviews if review.is_telling]
    if by_hand := sum(review.impact_scale is None for review in request.reviews):
        notes.append(f"Left out for an impact that was set by hand: {by_hand:,} of the reviews.")
    if unused := len(request.reviews) - len(orders) - by_hand:
        notes.append(f"Left out for having no impact or no risk: {unused:,} of the reviews.")
    if len(set(orders)) < len(orders):
        warnings.append("Some reviews are the same, which makes the error look too small.")

    # Each order in units of its own risk, so that the noise has a variance of 1.
    risks = np.array([order.risk_bps for order in orders])
    scales = np.array([order.impact_scale for order in orders])
    modelled = np.array([order.impact_bps for order in orders]) / scales / risks
    measured = np.array([o.shortfall_bps - o.expected_bps + o.impact_bps for o in orders]) / risks
    information = float(modelled @ modelled)
    scale = float(modelled @ measured) / information
    residuals = measured - scale * modelled
    error, freedom = 1 / math.sqrt(information), max(len(orders) - 1, 1)
    variance = float(residuals @ residuals) / freedom
    if variance > 1 + 2 * math.sqrt(2 / freedom):  # more than chance would give
        scatter = math.sqrt(variance)
        error *= scatter
        notes.append(
            f"The costs scatter {scatter:.1f} times as widely as their risk says, "
            "so the standard error is that much wider."
        )
    if len(orders) >= _FEWEST_ORDERS and (weight := modelled.max() ** 2 / information) > 0.5:
        warnings.append(f"One order, whose risk is small, has {weight:.0%} of the fit's weight.")

    shortage = (error / (_PRECISION * max(scale, 1))) ** 2
    needed = max(math.ceil(len(orders) * shortage), _FEWEST_ORDERS)
    return Calibration(
        impact_scale=scale,
        standard_error=error,
        orders=len(orders),
        orders_needed=needed,
        conclusive=len(orders) >= needed and scale > 0,
        verdict=_verdict(scale, error, len(orders), needed),
        notes=notes,
        warnings=warnings,
    )


def _verdict(scale: float, error: float, orders: int, needed: int) -> str:
    low, high = scale - Z_95 * error, scale + Z_95 * error
    interval = f"{low:.2f} and {high:.2f} times the model's, with 95% confidence"
    if orders < needed:
        few = "One order is" if orders == 1 else f"{orders:,} orders are"
        return (
            f"{few} too few to tell: the desk's impact is between {interval}. About "
            f"{float(f'{needed:.2g}'):,.0f} such orders would do. Keep the scale as it is."
        )
    found = f"Over {orders:,} orders, the desk's impact is between {interval}."
    if scale <= 0:
        return f"{found} A plan needs some impact, so check the arrival prices, and keep the scale."
    return f"{found} In the next plan, set impact_scale to {scale:.2g}."
