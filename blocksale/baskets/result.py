"""What a basket's solve gives back. Basis points are of the gross value, unless said otherwise."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import BaseModel, Field

from blocksale.schema.result import RISK, Costs, StoppedBy

_SCHEDULES = "For each order, its shares at each step."


class Figures(BaseModel):
    """The cost and the risk of a schedule for each order."""

    proceeds: float = Field(description="Sales less purchases, after costs, in currency.")
    shortfall_bps: float = Field(description="The expected cost, in bps of the gross value.")
    costs: Costs = Field(description="The shortfall's parts, over all orders.")
    risk: float | None = Field(description=RISK)
    risk_bps: float | None = Field(description="`risk`, in bps of the gross value.")
    cost_at_risk_bps: float | None = Field(
        description="The cost that is not exceeded with the `confidence`, or with 0.95."
    )
    net_exposure: list[float] = Field(
        description="After each step, the value still to sell less that still to buy, in currency."
    )


class BasketBenchmark(Figures):
    """Simpler schedules within the same limits, priced on the basket's risk."""

    gain_bps: float = Field(
        description="How much better the result's objective is, in bps of the gross value."
    )
    schedules: list[list[int]] = Field(description=_SCHEDULES)


class BasketBenchmarks(BaseModel):
    """What simpler ways to trade the list come to."""

    separate: BasketBenchmark = Field(description="Each order planned alone, at the same aversion.")
    vwap: BasketBenchmark | None = Field(
        description="Each order in proportion to its `volumes`; null unless all have them."
    )


class BasketFrontierPoint(Figures):
    """The best schedules at one aversion to risk."""

    risk_aversion: float = Field(description="Lambda, per unit of currency.")
    gap: float = Field(description="The proved gap at this aversion, of the gross value.")
    stopped_by: StoppedBy = Field(description="Why this point's search ended.")
    schedules: list[list[int]] = Field(description=_SCHEDULES)


class OrderResult(BaseModel):
    """One order's part of the plan."""

    security: str = Field(description="The order's security.")
    side: Literal["sell", "buy"] = Field(description="The order's side.")
    notional: float = Field(description="Its quantity at its arrival price, in currency.")
    schedule: list[int] = Field(description="Shares for each step. It meets every limit.")
    proceeds: float = Field(description="After costs, in currency; negative for a purchase.")
    costs: Costs = Field(description="Its shortfall's parts.")
    shortfall_bps: float = Field(description="Its expected cost, in bps of its own `notional`.")


class BasketModel(BaseModel):
    """The values that ran."""

    risk_aversion: float | None = Field(
        description="Lambda, per unit of currency; null without `volatility_bps`."
    )
    confidence: float | None = Field(
        None, description="The probability of `cost_at_risk_bps`; null without `volatility_bps`."
    )


class BasketResult(Figures):
    """A schedule for each order, and an interval that holds the best possible objective.

    The objective is the proceeds, less the charge for the whole basket's risk.
    """

    lower_bound: float = Field(description="The objective of the schedules, in currency.")
    upper_bound: float = Field(
        description="No allowed schedules have a higher objective, in currency, rounding included."
    )
    gap: float = Field(description="`(upper_bound - lower_bound) / notional`, a fraction.")
    optimal: bool = Field(description="Whether `gap` is within `options.gap`.")
    stopped_by: StoppedBy = Field(description="Why the search ended.")
    seconds: float = Field(description="The time that the search took, in seconds.")
    notional: float = Field(description="The gross value: sales plus purchases, in currency.")
    model: BasketModel = Field(description="The values that ran, with any urgency worked out.")
    notes: list[str] = Field(description="Remarks for a person; their wording may change.")
    warnings: list[str] = Field(
        description="What casts doubt on the plan: the warnings of each `source`, then those of "
        "`notes` that do."
    )
    orders: list[OrderResult] = Field(description="In the order in which they were given.")
    benchmarks: BasketBenchmarks = Field(description="Separate plans and VWAP, for comparison.")
    frontier: list[BasketFrontierPoint] | None = Field(
        None, description="With `options.frontier`: plans by rising `risk_aversion`."
    )

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        """A summary, as the schedules would fill many screens."""
        for name in ("shortfall_bps", "risk_bps", "gap"):
            if (value := getattr(self, name)) is not None:
                yield name, float(f"{value:.4g}")
        yield from (("optimal", self.optimal), ("stopped_by", self.stopped_by))
        yield "orders", len(self.orders)
        if self.warnings:
            yield "warnings", self.warnings
