"""A request: an order, and how to solve it."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import ConfigDict, Field

from blocksale.model.limits import Limits
from blocksale.model.problem import Problem
from blocksale.model.sizing import DEFAULT_MEMORY_MB, widest_table
from blocksale.schema.errors import refuse
from blocksale.schema.fields import Input, Number, Schedule, SomeShares
from blocksale.schema.order import Order

Method = Literal["certified", "exact", "ts1", "ts2", "funnel", "ils", "uniform", "fire_sale"]

EXAMPLE: dict[str, Any] = {
    "prices": [101.2, 101.5, 100.9],
    "quantity": 50_000,
    "impact_bps": 80,
    "penalty": {"kind": "power", "exponent": 0.5},
}


class Options(Input):
    """How long and how finely to search."""

    time_limit: Annotated[Number, Field(gt=0, le=1e7)] = Field(
        600, description="Seconds for the method and the bound together."
    )
    gap: Annotated[Number, Field(ge=1e-12, le=1e6)] = Field(
        1e-9, description="The gap that counts as optimal, as a fraction of the proceeds."
    )
    bound: Literal["tight", "paper"] = Field(
        "tight",
        description="A heuristic's `upper_bound`: the certified one, or the paper's loose one.",
    )
    grain: SomeShares | None = Field(
        None,
        description="P, in shares: the bucket of `ts1`, and the unit of a funnel's width. "
        "By default it is chosen from the steps and the quantity.",
    )
    funnel_width: Annotated[Number, Field(gt=0, le=1e6)] = Field(
        5, description="Lambda, in grains: how far a funnel may move each step's trade."
    )
    start: Schedule | None = Field(
        None,
        description="Shares for each step, from which `funnel` and `ils` start. "
        "Default: the uniform sale.",
    )


class Request(Order):
    """A block to sell, the limits on selling it, and the method to use."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE]})

    method: Method = Field(
        "certified", description="`certified` proves the optimum; the others are the paper's."
    )
    options: Options = Field(
        Options(), description="The time limit, the gap and methods' settings."
    )

    def _check(self, problem: Problem) -> None:
        self._check_sellable(problem.limits)
        self._check_length(self.options.start, "options", "start")
        if self.options.start and sum(self.options.start) != self.quantity:
            refuse(
                f"It sells {sum(self.options.start):,} shares: make it sum to {self.quantity:,}",
                *("options", "start"),
            )
        widest = widest_table(problem.steps, DEFAULT_MEMORY_MB << 20)
        if self.method == "exact" and problem.limits.whole_lots > widest:
            refuse(
                f"Over {problem.steps:,} steps, exact can hold {widest * self.lot_size:,} shares: "
                "use the method certified, which proves the optimum at any size",
                "method",
            )

    def _check_sellable(self, limits: Limits) -> None:
        for step in np.flatnonzero(limits.least > limits.most)[:1].tolist():
            refuse(
                f"Step {step} must sell {limits.least[step]:,} shares but is capped at "
                f"{limits.most[step]:,}: raise that cap, or give that step a lower minimum",
                *("min_per_step", *([step] if isinstance(self.min_per_step, list) else [])),
            )
        below, above = limits.sellable_around()
        if below == self.quantity:
            return
        lots = f" in lots of {self.lot_size:,}" if self.lot_size > 1 else ""
        if below and above:
            refuse(
                f"These limits cannot sell exactly {self.quantity:,} shares{lots}: "
                f"sell {below:,} or {above:,}, or widen the limits",
                "quantity",
            )
        if above:
            refuse(
                f"These limits sell at least {above:,} shares{lots}, not {self.quantity:,}: "
                "raise the quantity or lower min_per_step",
                "quantity",
            )
        for step in np.flatnonzero(limits.least_lots > limits.most_lots)[: int(not below)].tolist():
            refuse(
                f"Step {step} must sell {limits.least[step]:,} to {limits.most[step]:,} shares, "
                "and no whole number of lots lies between: widen its limits or use a smaller lot",
                "lot_size",
            )
        if limits.least.sum() > self.quantity:
            refuse("The minimums add up to more than the quantity: lower them", "min_per_step")
        refuse(
            f"These limits can sell at most {below:,} shares{lots}, not {self.quantity:,}: "
            "lower the quantity, raise the caps or add steps",
            "quantity",
        )
