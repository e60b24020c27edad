"""What a solve gives back."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from blocksale.schema.request import Method

StoppedBy = Literal["finished", "time_limit", "memory_limit", "cancel"]

RISK = "The standard deviation of the proceeds, in currency; null without `volatility_bps`."
COST_AT_RISK = (
    "The shortfall plus z times the risk, in basis points, with z the normal quantile of "
    "`confidence`, or of 0.95: the discount for the whole block that covers the cost so often. "
    "Null without `volatility_bps`."
)


class Progress(BaseModel):
    """How far a solve has come. Its bounds hold at every moment."""

    fraction: float = Field(description="An estimate of the work done, from 0 to 1.")
    lower_bound: float | None = Field(
        None, description="The objective of the best schedule so far, in currency."
    )
    upper_bound: float | None = Field(
        None, description="No allowed schedule has a higher objective, in currency."
    )


class ResolvedModel(BaseModel):
    """The values that ran, with defaults and calibration worked out."""

    eta: float | None = Field(description="The scale of a paper's penalty, per share.")
    beta: float | None = Field(description="c / p, a fraction; null with `floor_prices`.")
    grain: int | None = Field(description="P, in shares, if the method has a funnel.")
    funnel_width: float | None = Field(description="Lambda, in grains, if the method has a funnel.")
    risk_aversion: float | None = Field(
        None,
        description="Lambda, per unit of currency; null without `volatility_bps`.",
    )
    confidence: float | None = Field(
        None, description="That of `cost_at_risk_bps`, a probability; null without it."
    )


class PaperBounds(BaseModel):
    """The paper's upper bounds; null where they do not hold."""

    closed_form: float | None = Field(description="The closed form, in currency.")
    separable: float | None = Field(description="The separable relaxation, in currency.")


class Costs(BaseModel):
    """The parts of the implementation shortfall. A positive part is a cost.

    A later release may add parts, and all of them add up to the shortfall.
    """

    model_config = ConfigDict(extra="allow")

    timing: float = Field(description="From the forecast's moves, in currency.")
    permanent: float = Field(description="The permanent impact, in currency.")
    temporary: float = Field(description="The temporary impact, in currency.")
    spread: float = Field(description="The half spread, in currency.")
    fees: float = Field(description="The fees for each trade, in currency.")
    transient: float = Field(0.0, description="The transient impact, in currency.")


class FrontierPoint(BaseModel):
    """The best schedule at one aversion to risk."""

    risk_aversion: float = Field(description="Lambda, per unit of currency.")
    proceeds: float = Field(description="Before the charge for risk, in currency.")
    shortfall_bps: float = Field(description="The cost against the arrival price, in basis points.")
    costs: Costs = Field(description="The shortfall's parts.")
    risk_bps: float = Field(description="The proceeds' standard deviation, in basis points.")
    gap: float = Field(description="The proved gap at this `risk_aversion`, a fraction.")
    schedule: list[int] = Field(description="Shares for each step.")
    stopped_by: StoppedBy | None = Field(None, description="Why its own search ended.")


class OtherModel(BaseModel):
    """The same schedule under the model of impact that the forecast did not use."""

    impact_model: Literal["linear", "square_root"] = Field(description="That other model.")
    shortfall_bps: float = Field(description="The cost that it expects, in basis points.")


class Horizon(BaseModel):
    """The best schedule that ends within so many steps. Its figures are null if there is none."""

    steps: int = Field(description="The order's first steps, which it may use.")
    possible: bool = Field(description="Whether the limits let the block be done in them.")
    shortfall_bps: float | None = Field(
        None, description="The cost against the arrival price, in basis points."
    )
    risk_bps: float | None = Field(
        None, description="The proceeds' standard deviation, in basis points."
    )
    cost_at_risk_bps: float | None = Field(None, description=COST_AT_RISK)
    max_participation: float | None = Field(
        None,
        description="The largest fraction of a step's volume that it takes, of the steps that have "
        "any; null without `volumes`.",
    )
    gap: float | None = Field(None, description="The proved gap, a fraction.")
    stopped_by: StoppedBy | None = Field(None, description="Why its own search ended.")


class Benchmark(BaseModel):
    """A simple schedule, made to meet the same constraints."""

    proceeds: float = Field(description="What it earns, in currency.")
    gain_bps: float = Field(
        description="How much better the result's objective is, in basis points of this one's."
    )
    risk: float | None = Field(None, description=RISK)
    schedule: list[int] = Field(description="Its shares for each step.")


class Benchmarks(BaseModel):
    """What simple schedules earn."""

    uniform: Benchmark = Field(description="The same amount at each step (TWAP).")
    fire_sale: Benchmark = Field(description="As fast as the limits allow.")
    vwap: Benchmark | None = Field(description="In proportion to `volumes`; null without them.")


class Result(BaseModel):
    """A schedule, and an interval that holds the best possible objective.

    The objective is the proceeds, less any charge for risk. Jobs that an earlier release finished
    may lack the fields that are not required.
    """

    schedule: list[int] = Field(description="Shares for each step. It meets every constraint.")
    lower_bound: float = Field(description="The objective of the schedule, in currency.")
    upper_bound: float = Field(
        description="No allowed schedule has a higher objective, in currency, rounding included."
    )
    gap: float = Field(description="`(upper_bound - lower_bound) / abs(lower_bound)`, a fraction.")
    optimal: bool = Field(description="Whether `gap` is within `options.gap`.")
    stopped_by: StoppedBy = Field(description="Why the search ended.")
    method: Method = Field(description="The method that ran.")
    seconds: float = Field(description="The time for the method and the bound, in seconds.")
    model: ResolvedModel = Field(description="The values that ran.")
    notes: list[str] = Field(description="Remarks for a person; their wording may change.")
    warnings: list[str] = Field(
        default_factory=list,
        description="What casts doubt on the plan: the warnings of the request's `source`, then "
        "those of `notes` that do.",
    )
    paper_bounds: PaperBounds = Field(description="The paper's upper bounds.")
    proceeds: float = Field(
        default_factory=lambda fields: fields.get("lower_bound"),
        description="Before the charge for risk, in currency; negative for a purchase.",
    )
    average_price: float = Field(
        description="Received or paid after all costs, in currency per share."
    )
    shortfall_bps: float = Field(
        description="How far `average_price` is worse than the arrival price, which is the first, "
        "in basis points: the expected implementation shortfall."
    )
    costs: Costs | None = Field(None, description="The shortfall's parts.")
    risk: float | None = Field(None, description=RISK)
    risk_bps: float | None = Field(
        None, description="`risk`, in basis points of the notional: the block at the arrival price."
    )
    cost_at_risk_bps: float | None = Field(None, description=COST_AT_RISK)
    benchmarks: Benchmarks = Field(description="TWAP, VWAP and the fire sale, for comparison.")
    frontier: list[FrontierPoint] | None = Field(
        None, description="With `options.frontier`: schedules by rising `risk_aversion`."
    )
    horizons: list[Horizon] | None = Field(
        None, description="With `options.horizons`: one for each, in the same order."
    )
    other_model: OtherModel | None = Field(
        None,
        description="For a forecast's order of over 15% of a day's volume, where the choice of "
        "model is the largest doubt in the cost.",
    )

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        """A summary, as a day's schedules would fill a screen."""
        for name in ("proceeds", "shortfall_bps", "risk_bps"):
            if (value := getattr(self, name)) is not None:
                yield name, round(value, 2) if abs(value) >= 1 else float(f"{value:.3g}")
        yield "gap", float(f"{self.gap:.2g}")
        yield from ((name, getattr(self, name)) for name in ("optimal", "stopped_by", "method"))
        trades = sum(shares > 0 for shares in self.schedule)
        yield "schedule", _Words(f"<{trades:,} of {len(self.schedule):,} steps trade>")
        if self.frontier:
            yield "frontier", _Words(f"<{len(self.frontier)} points>")
        if self.horizons:
            yield "horizons", _Words(f"<{len(self.horizons)} rows>")
        if self.warnings:
            yield "warnings", self.warnings
        if notes := [note for note in self.notes if note not in self.warnings]:
            yield "notes", notes


class _Words(str):
    """Text that a repr shows without quotes."""

    __repr__ = str.__str__


def first_cause(*endings: StoppedBy) -> StoppedBy:
    """A cancel, or else the first of these endings that came early."""
    early = (ended for ended in endings if ended != "finished")
    return "cancel" if "cancel" in endings else next(early, "finished")
