"""A request: an order, and how to solve it."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, model_validator

from blocksale.model.problem import Problem
from blocksale.model.sizing import DEFAULT_MEMORY_MB, widest_table
from blocksale.model.support import PAPER_MODEL, STEPWISE_MODEL
from blocksale.schema.aversion import aversion_field
from blocksale.schema.errors import refuse
from blocksale.schema.fields import FROM_ARRAY, WHOLE, Input, Number, Schedule, SomeShares
from blocksale.schema.impossible import refuse_if_impossible
from blocksale.schema.order import Order
from blocksale.schema.source import with_warning

Method = Literal[
    "certified", "exact", "ts1", "ts2", "funnel", "ils", "uniform", "twap", "vwap", "fire_sale"
]
# The other methods take any order: `certified` picks its provers, and the rest look at no cost.
_SUPPORT_OF = {"exact": STEPWISE_MODEL} | dict.fromkeys(
    ("ts1", "ts2", "funnel", "ils"), PAPER_MODEL
)
STEPWISE_METHODS = tuple(_SUPPORT_OF)  # they know no transient impact, and no even execution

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
        1e-9, description="The gap that counts as optimal, as a fraction of the objective."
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
        "Default: the uniform schedule.",
    )
    frontier: Annotated[int, Field(strict=True, ge=2, le=25), WHOLE] | None = Field(
        None,
        description="Also give this many proved schedules from patient to urgent, spread evenly "
        "in risk, within the same time limit. It needs `volatility_bps`.",
    )
    horizons: Annotated[list[SomeShares], Field(min_length=1, max_length=25), FROM_ARRAY] | None = (
        Field(
            None,
            description="Numbers of steps. Also solve the order as if it had to end after each, at "
            "the same risk aversion and within the same time limit.",
        )
    )


class Request(Order):
    """A block to trade, its costs, the limits on trading it, and the method to use."""

    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE]})

    method: Method = Field(
        "certified",
        description="`certified` proves the optimum. `twap` (or `uniform`), `vwap` and "
        "`fire_sale` look at no price. The others are the paper's.",
    )
    options: Options = Field(
        Options(), description="The time limit, the gap and methods' settings."
    )

    @model_validator(mode="before")
    @classmethod
    def _execution_for_the_method(cls, sent: Any) -> Any:
        """A daily forecast chooses even execution before the method is known."""
        if not isinstance(sent, dict) or not isinstance(source := sent.get("source"), dict):
            return sent
        if sent.get("execution") != "even" or sent.get("method") not in STEPWISE_METHODS:
            return sent
        warning = (
            f"The method {sent['method']} cannot work a trade through its step, so each is priced "
            "as made at the step's start."
        )
        return sent | {"execution": "instant", "source": with_warning(source, warning)}

    def _check(self, problem: Problem) -> None:
        refuse_if_impossible(self, problem.limits)
        self._check_method_honours(problem)
        if self.method == "vwap" and (problem.volumes is None or not problem.volumes.any()):
            refuse("vwap follows the market's volume: add volumes, not all of them 0", "method")
        if self.options.frontier:
            self._check_frontier()
        if self.options.horizons:
            self._check_horizons(self.options.horizons)
        self._check_length(self.options.start, "options", "start")
        if self.options.start and sum(self.options.start) != self.quantity:
            refuse(
                f"It trades {sum(self.options.start):,} shares: make it sum to {self.quantity:,}",
                *("options", "start"),
            )
        widest = widest_table(problem.steps, DEFAULT_MEMORY_MB << 20)
        if self.method == "exact" and problem.limits.whole_lots > widest:
            refuse(
                f"Over {problem.steps:,} steps, exact can hold {widest * self.lot_size:,} shares: "
                "use the method certified, which proves the optimum at any size",
                "method",
            )

    def _check_method_honours(self, problem: Problem) -> None:
        if self.confidence:  # its aversion is not known yet
            problem = problem.with_risk_aversion(1.0)
        support = _SUPPORT_OF.get(self.method)
        if support and (outside := problem.outside(support)):
            fields = dict.fromkeys(part.field for part in outside)
            named = " or ".join(fields).replace("risk_aversion", aversion_field(self))
            refuse(f"{self.method} cannot honour {named}: use the method certified", "method")

    def _check_frontier(self) -> None:
        if self.volatility_bps is None:
            refuse("It weighs cost against risk: add volatility_bps", "options", "frontier")
        if self.method != "certified":
            refuse("Its schedules are proved: use the method certified", "options", "frontier")

    def _check_horizons(self, horizons: list[int]) -> None:
        if self.method != "certified":
            refuse("Their figures are proved: use the method certified", "options", "horizons")
        if (longest := max(horizons)) > len(self.prices):
            refuse(
                f"The order has {len(self.prices):,} steps, not {longest:,}: "
                "shorten this horizon, or add steps",
                *("options", "horizons", horizons.index(longest)),
            )
