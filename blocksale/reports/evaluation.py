"""Pricing and checking a schedule that the caller brings."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem
from blocksale.schema.fields import Schedule
from blocksale.schema.limit_fields import volume_caps
from blocksale.schema.order import Order, problem_of
from blocksale.schema.request import EXAMPLE

Constraint = Literal["quantity", "min_per_step", "max_per_step", "max_participation", "lot_size"]
_EXAMPLE: dict[str, Any] = {**EXAMPLE, "schedule": [20_000, 20_000, 10_000]}


class EvaluationRequest(Order):
    """An order, and a schedule to price and check."""

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    schedule: Schedule = Field(description="Shares for each step.")

    def _check(self, problem: Problem) -> None:
        self._check_length(self.schedule, "schedule")


class Violation(BaseModel):
    """A constraint that a schedule breaks."""

    constraint: Constraint = Field(description="The request's field that is broken.")
    step: int | None = Field(description="The step, counted from 0; null for the whole schedule.")
    message: str = Field(description="What is wrong, for a person.")


class Evaluation(BaseModel):
    """What a schedule earns, and what it breaks."""

    proceeds: float = Field(description="What the schedule earns, in currency.")
    allowed: bool = Field(description="Whether it meets every constraint.")
    violations: list[Violation] = Field(description="Each constraint that it breaks, by step.")


def evaluate(request: Mapping[str, Any] | EvaluationRequest) -> Evaluation:
    """Price the `schedule` of a request's problem fields, and list the constraints it breaks."""
    order = EvaluationRequest.model_validate(request)
    problem = problem_of(order)
    schedule = np.array(order.schedule, dtype=np.int64)
    violations = list(_violations(order, problem, schedule))
    return Evaluation(
        proceeds=problem.proceeds(schedule), allowed=not violations, violations=violations
    )


def _violations(order: Order, problem: Problem, schedule: Ints) -> Iterator[Violation]:
    if schedule.sum() != order.quantity:
        message = f"Sells {schedule.sum():,} shares in all, not {order.quantity:,}"
        yield Violation(constraint="quantity", step=None, message=message)

    bounds: dict[Constraint, Ints] = {"min_per_step": problem.limits.least}
    if order.max_per_step is not None:
        bounds["max_per_step"] = np.broadcast_to(order.max_per_step, problem.steps)
    if problem.volumes is not None and order.max_participation is not None:
        bounds["max_participation"] = volume_caps(problem.volumes, order.max_participation)
    for constraint, bound in bounds.items():
        is_minimum = constraint == "min_per_step"
        side = "under the minimum" if is_minimum else "over the cap"
        for step in np.flatnonzero(schedule < bound if is_minimum else schedule > bound).tolist():
            message = f"Sells {schedule[step]:,} shares, {side} of {bound[step]:,}"
            yield Violation(constraint=constraint, step=step, message=message)

    for step in np.flatnonzero(problem.limits.off_lot(schedule)).tolist():
        message = f"Leaves a part of a lot of {order.lot_size:,} sold before the block is done"
        yield Violation(constraint="lot_size", step=step, message=message)
