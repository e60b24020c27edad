"""Pricing and checking a schedule that the caller brings."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, cast, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from blocksale.model.arrays import Ints
from blocksale.model.limits.rules import MaxDone, MaxPerStep, MinDone
from blocksale.model.problem import Problem
from blocksale.reports.figures import cost_at_risk_bps, costs_of
from blocksale.schema.aversion import quantile_of
from blocksale.schema.fields import Schedule
from blocksale.schema.order import Order, problem_of
from blocksale.schema.request import EXAMPLE
from blocksale.schema.result import COST_AT_RISK, RISK, Costs

Constraint = Literal[
    "quantity",
    "min_per_step",
    "max_per_step",
    "max_participation",
    "lot_size",
    "min_trade",
    "min_done",
    "max_done",
    "temporary_impact",
]
# A limit by the clock comes to one of these at each step.
_BY_THE_CLOCK = {MaxPerStep: "max_per_step", MinDone: "min_done", MaxDone: "max_done"}
_EXAMPLE: dict[str, Any] = {**EXAMPLE, "schedule": [20_000, 20_000, 10_000]}


class EvaluationRequest(Order):
    """An order, and a schedule to price and check."""

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    schedule: Schedule = Field(description="Shares for each step.")

    def _check(self, problem: Problem) -> None:
        self._check_length(self.schedule, "schedule")


class Violation(BaseModel):
    """A constraint that a schedule breaks."""

    constraint: Constraint = Field(
        description="The limit that is broken. A window or a blackout is a `max_per_step`, and a "
        "milestone is a `min_done` or a `max_done`."
    )
    step: int | None = Field(description="The step, counted from 0; null for the whole schedule.")
    message: str = Field(description="What is wrong, for a person.")
    field: str = Field(
        default_factory=lambda fields: fields.get("constraint"),
        description="The request's field that sets the limit, such as `blackouts`.",
    )


class Evaluation(BaseModel):
    """What a schedule earns, and what it breaks."""

    proceeds: float = Field(description="What it earns, in currency; negative for a purchase.")
    allowed: bool = Field(description="Whether it meets every constraint.")
    violations: list[Violation] = Field(description="Each constraint that it breaks, by step.")
    objective: float = Field(
        default_factory=lambda fields: fields.get("proceeds"),
        description="`proceeds` less the charge for risk, in currency, as a result's bounds are. "
        "With `confidence`, the charge is z times `risk`, which ranks by the cost at risk.",
    )
    costs: Costs | None = Field(None, description="The shortfall's parts.")
    risk: float | None = Field(None, description=RISK)
    cost_at_risk_bps: float | None = Field(None, description=COST_AT_RISK)


def evaluate(request: Mapping[str, Any] | EvaluationRequest) -> Evaluation:
    """Price the `schedule` of a request's problem fields, and list the constraints it breaks."""
    order = EvaluationRequest.model_validate(request)
    problem = problem_of(order)
    schedule = np.array(order.schedule, dtype=np.int64)
    violations = list(_violations(order, problem, schedule))
    pricing = problem.pricing(schedule)
    proceeds, risk = float(pricing.proceeds), pricing.risk
    quantile = quantile_of(order)
    # Only a solve finds the aversion that a confidence picks.
    charge = quantile * risk if order.confidence and risk else 0.0
    return Evaluation(
        proceeds=proceeds,
        allowed=not violations,
        violations=violations,
        objective=float(pricing.objective) - charge,
        costs=costs_of(problem, pricing),
        risk=risk,
        cost_at_risk_bps=cost_at_risk_bps(problem, proceeds, risk, quantile),
    )


def _violations(order: Order, problem: Problem, schedule: Ints) -> Iterator[Violation]:
    if schedule.sum() != order.quantity:
        message = f"Trades {schedule.sum():,} shares in all, not {order.quantity:,}"
        yield Violation(constraint="quantity", step=None, message=message)
    done = schedule.cumsum()
    for rule in problem.limits.rules:
        name = rule.field if rule.field in get_args(Constraint) else _BY_THE_CLOCK[type(rule)]
        constraint = cast(Constraint, name)
        for step in np.flatnonzero(rule.broken(schedule, order.quantity)).tolist():
            facts = {"trade": schedule[step], "done": done[step], "limit": rule.shares[step]}
            message = rule.wording.format(**facts)
            yield Violation(constraint=constraint, step=step, message=message, field=rule.field)
