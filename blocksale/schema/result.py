"""What a solve gives back."""

from typing import Literal

from pydantic import BaseModel, Field

from blocksale.schema.request import Method

StoppedBy = Literal["finished", "time_limit", "memory_limit", "cancel"]


class Progress(BaseModel):
    """How far a solve has come. Its bounds hold at every moment."""

    fraction: float = Field(description="An estimate of the work done, from 0 to 1.")
    lower_bound: float | None = Field(
        None, description="The proceeds of the best schedule so far, in currency."
    )
    upper_bound: float | None = Field(
        None, description="No allowed schedule earns more than this, in currency."
    )


class ResolvedModel(BaseModel):
    """The values that ran, with defaults and calibration worked out."""

    eta: float | None = Field(description="The scale of a paper's penalty, per share.")
    beta: float | None = Field(description="c / p, a fraction; null with `floor_prices`.")
    grain: int | None = Field(description="P, in shares, if the method has a funnel.")
    funnel_width: float | None = Field(description="Lambda, in grains, if the method has a funnel.")


class PaperBounds(BaseModel):
    """The paper's upper bounds; null where x * g(x) is not convex."""

    closed_form: float | None = Field(description="The closed form, in currency.")
    separable: float | None = Field(description="The separable relaxation, in currency.")


class Benchmark(BaseModel):
    """A simple schedule, made to meet the same constraints."""

    proceeds: float = Field(description="What it earns, in currency.")
    gain_bps: float = Field(description="How much more the result earns, in basis points.")
    schedule: list[int] = Field(description="Its shares for each step.")


class Benchmarks(BaseModel):
    """What simple schedules earn."""

    uniform: Benchmark = Field(description="The same amount at each step (TWAP).")
    fire_sale: Benchmark = Field(description="As fast as the limits allow.")
    vwap: Benchmark | None = Field(description="In proportion to `volumes`; null without them.")


class Result(BaseModel):
    """A schedule, and an interval that holds the best possible proceeds."""

    schedule: list[int] = Field(description="Shares for each step. It meets every constraint.")
    lower_bound: float = Field(description="The proceeds of the schedule, in currency.")
    upper_bound: float = Field(
        description="No allowed schedule earns more than this, in currency, rounding included."
    )
    gap: float = Field(description="`upper_bound / lower_bound - 1`, a fraction.")
    optimal: bool = Field(description="Whether `gap` is within `options.gap`.")
    stopped_by: StoppedBy = Field(description="Why the search ended.")
    method: Method = Field(description="The method that ran.")
    seconds: float = Field(description="The time for the method and the bound, in seconds.")
    model: ResolvedModel = Field(description="The values that ran.")
    notes: list[str] = Field(description="Remarks for a person; their wording may change.")
    paper_bounds: PaperBounds = Field(description="The paper's upper bounds.")
    average_price: float = Field(description="The proceeds, in currency per share.")
    shortfall_bps: float = Field(
        description="How far `average_price` is under the first price, in basis points."
    )
    benchmarks: Benchmarks = Field(description="TWAP, VWAP and the fire sale, for comparison.")
