"""The optimum of an order that has to end sooner, for each of several horizons."""

from collections.abc import Callable
from dataclasses import replace

from pydantic import ValidationError

from blocksale.compiling import clock
from blocksale.heuristics import naive
from blocksale.provers.proof import prove
from blocksale.reports.result_of_run import horizon_of
from blocksale.run import Run
from blocksale.schema.order import problem_of
from blocksale.schema.remainder import first_steps
from blocksale.schema.request import Request
from blocksale.schema.result import Horizon, StoppedBy

_GRACE_SECONDS = 1  # after a stop, for rows that get only their first schedule and a simple bound


def horizons_of(
    request: Request,
    whole: Run,
    ended: StoppedBy,
    deadline: float,
    on_fraction: Callable[[float], None],
) -> list[Horizon]:
    """`whole` is the request's own run. A row that is stopped has its best schedule so far."""
    rows = {whole.problem.steps: horizon_of(request, whole, ended)}
    shorter = sorted({*(request.options.horizons or ())} - rows.keys())
    for done, steps in enumerate(shorter):
        if clock() > deadline + _GRACE_SECONDS:
            whole.notes.append(f"There was no time for the horizons from {steps:,} steps on.")
            break
        try:
            problem = problem_of(type(request).model_validate(first_steps(request, steps)))
        except ValidationError:  # the whole order passed, so its limits need more steps
            rows[steps] = Horizon(steps=steps, possible=False)
            continue
        if problem.price_risk:
            problem = problem.with_risk_aversion(whole.problem.risk_aversion)
        run = replace(
            whole,
            problem=problem,
            schedule=naive.uniform(problem),
            deadline=clock() + (deadline - clock()) / (len(shorter) - done),
            on_progress=lambda _, done=done: on_fraction(done / len(shorter)),  # type: ignore[misc]
            notes=whole.notes,
        )
        rows[steps] = horizon_of(request, run, prove(run, request.options.gap))
        if rows[steps].stopped_by == "cancel":
            deadline = min(deadline, clock())
    return [rows[steps] for steps in request.options.horizons or () if steps in rows]
