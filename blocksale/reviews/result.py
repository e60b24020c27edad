"""What a review gives. A positive figure is a cost, for a sale and for a purchase."""

from typing import Literal

from pydantic import BaseModel, Field


class ReviewStep(BaseModel):
    """The plan and the fills in one step."""

    timestamp: str = Field(description="The step's start, as the request has it.")
    planned: int = Field(description="The shares that the plan trades in it.")
    filled: float = Field(description="The shares that were traded in it.")
    price: float | None = Field(description="Their average price; null if there were none.")


class Review(BaseModel):
    """What an order's fills cost, beside what the model expected. A positive figure is a cost."""

    security: str | None = Field(description="As the request or the fills name it.")
    side: Literal["sell", "buy"] = Field(description="The order's side.")
    quantity: int = Field(description="The order's shares.")
    filled: float = Field(description="The shares that were traded.")
    average_price: float = Field(description="Of the fills, weighted by their shares.")
    arrival_price: float = Field(description="As given, or else the request's first price.")
    fees: float = Field(description="The file's commissions and fees, in currency.")
    shortfall_bps: float = Field(
        description="The implementation shortfall: the filled shares against the arrival price, "
        "without fees."
    )
    expected_bps: float = Field(
        description="The shortfall that the model expects of the fills' own steps and sizes."
    )
    impact_bps: float = Field(
        description="The part of `expected_bps` that is impact, and not spread or timing."
    )
    impact_scale: float | None = Field(
        description="The scale that the request's impact already has; null if a stated impact "
        "replaced the forecast's."
    )
    risk_bps: float | None = Field(
        description="The standard deviation of the shortfall; null without `volatility_bps`."
    )
    opportunity_bps: float | None = Field(
        description="With bars: the unfilled shares at the last price against the arrival price, "
        "as a part of the whole order's value."
    )
    vwap: float | None = Field(
        description="With bars: the market's volume-weighted price over the order's window."
    )
    vwap_slippage_bps: float | None = Field(description="With bars: the fills against `vwap`.")
    verdict: str = Field(description="Whether the risk explains the difference, for a person.")
    notes: list[str] = Field(description="How the files were read, and what was left out.")
    warnings: list[str] = Field(description="What casts doubt on the figures.")
    steps: list[ReviewStep] = Field([], description="The plan and the fills, step by step.")

    def __repr__(self) -> str:
        traded = f"{self.filled:,.15g} of {self.quantity:,} shares at {self.average_price:.8g}"
        return "\n  ".join([f"Review: {traded}", self.verdict, *self.warnings])

    __str__ = __repr__
