"""Pricing and checking a schedule that the caller brings."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from blocksale.model.arrays import Flags, Ints
from blocksale.model.problem import Problem
from blocksale.reports.figures import costs_of
from blocksale.schema.clock_fields import timetable_of
from blocksale.schema.cost_fields import closed_steps
from blocksale.schema.fields import MAX_SHARES, Schedule
from blocksale.schema.limit_fields import shares_per_step, volume_caps
from blocksale.schema.order import Order, problem_of
from blocksale.schema.request import EXAMPLE
from blocksale.schema.result import RISK, Costs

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
    "window",
    "blackouts",
    "milestones",
]
_EXAMPLE: dict[str, Any] = {**EXAMPLE, "schedule": [20_000, 20_000, 10_000]}

_UNDER = "Trades {trade:,} shares, under the minimum of {limit:,}"
_OVER = "Trades {trade:,} shares, over the cap of {limit:,}"
_NO_VOLUME = "Trades {trade:,} shares where the market has no volume"
_CLOSED = "Trades {trade:,} shares at a time that is ruled out"
_OFF_LOT = "Leaves a part of a lot of {limit:,} traded before the block is done"
_BEHIND = "Has done {done:,} shares, under the milestone of {limit:,}"
_AHEAD = "Has done {done:,} shares, over the milestone of {limit:,}"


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

    proceeds: float = Field(description="What it earns, in currency; negative for a purchase.")
    allowed: bool = Field(description="Whether it meets every constraint.")
    violations: list[Violation] = Field(description="Each constraint that it breaks, by step.")
    objective: float = Field(
        default_factory=lambda fields: fields.get("proceeds"),
        description="`proceeds` less the charge for risk, in currency, as a result's bounds are.",
    )
    costs: Costs | None = Field(None, description="The shortfall's parts.")
    risk: float | None = Field(None, description=RISK)


def evaluate(request: Mapping[str, Any] | EvaluationRequest) -> Evaluation:
    """Price the `schedule` of a request's problem fields, and list the constraints it breaks."""
    order = EvaluationRequest.model_validate(request)
    problem = problem_of(order)
    schedule = np.array(order.schedule, dtype=np.int64)
    violations = list(_violations(order, problem, schedule))
    return Evaluation(
        proceeds=problem.proceeds(schedule),
        allowed=not violations,
        violations=violations,
        objective=problem.objective(schedule),
        costs=costs_of(problem, schedule),
        risk=problem.risk(schedule),
    )


def _violations(order: Order, problem: Problem, schedule: Ints) -> Iterator[Violation]:
    if schedule.sum() != order.quantity:
        message = f"Trades {schedule.sum():,} shares in all, not {order.quantity:,}"
        yield Violation(constraint="quantity", step=None, message=message)
    done = schedule.cumsum()
    for constraint, broken, limit, wording in _checks(order, problem, schedule):
        for step in np.flatnonzero(broken).tolist():
            message = wording.format(trade=schedule[step], done=done[step], limit=limit[step])
            yield Violation(constraint=constraint, step=step, message=message)


def _checks(
    order: Order, problem: Problem, schedule: Ints
) -> Iterator[tuple[Constraint, Flags, Ints, str]]:
    """For each field: the steps that break it, its limit at each step, and what to say."""
    limits, done = problem.limits, schedule.cumsum()
    yield "min_per_step", schedule < limits.least, limits.least, _UNDER
    if order.max_per_step is not None:
        caps = shares_per_step(order, order.max_per_step, MAX_SHARES)
        yield "max_per_step", schedule > caps, caps, _OVER
    if problem.volumes is not None and order.max_participation is not None:
        caps = volume_caps(problem.volumes, order.max_participation)
        yield "max_participation", schedule > caps, caps, _OVER
    if (closed := closed_steps(order, problem.volumes)) is not None:
        yield "temporary_impact", closed & (schedule > 0), limits.most, _NO_VOLUME
    yield "lot_size", limits.off_lot(schedule), np.full(problem.steps, limits.lot), _OFF_LOT
    yield "min_trade", limits.too_small(schedule), np.full(problem.steps, limits.min_trade), _UNDER
    least = shares_per_step(order, order.min_done, 0)
    yield "min_done", done < least, least, _BEHIND
    most = shares_per_step(order, order.max_done, np.iinfo(np.int64).max)
    yield "max_done", done > most, most, _AHEAD
    timetable = timetable_of(order)
    yield "window", timetable.outside_window & (schedule > 0), limits.most, _CLOSED
    yield "blackouts", timetable.blacked_out & (schedule > 0), limits.most, _CLOSED
    for is_minimum, step, shares, _ in timetable.marks:
        broken = (done < shares if is_minimum else done > shares) & (np.arange(len(done)) == step)
        yield "milestones", broken, np.full(len(done), shares), _BEHIND if is_minimum else _AHEAD
