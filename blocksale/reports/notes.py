"""What a person should know about a result."""

from collections.abc import Iterator, Sequence
from typing import Any, get_args

import numpy as np

from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem
from blocksale.reports.figures import in_bps
from blocksale.run import Run
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.cost_fields import PAPER_BETA
from blocksale.schema.order import Order
from blocksale.schema.request import Options, Request
from blocksale.schema.result import Horizon, PaperBounds, StoppedBy

_PLAUSIBLE_PARTICIPATION = 0.25
_LARGEST_ALLOWANCE = 1e-11  # of a usual order's objective
_USERS_OF = {
    "grain": ("ts1", "ts2", "funnel"),
    "funnel_width": ("ts1", "ts2", "funnel"),
    "start": ("funnel", "ils"),
}
_DEFAULT_OPTIONS = Options()
_POWER_NOT_SQRT = (
    "For the square-root law choose the penalty power: sqrt is the paper's curve, not that law."
)
STOPS = {
    "time_limit": "The time limit ended the search",
    "memory_limit": "The memory budget ended the search",
    "cancel": "The search was cancelled",
}


def doubts(request: Request, run: Run, stopped_by: StoppedBy) -> Iterator[str]:
    """The notes that are warnings."""
    yield from order_doubts(request, run.problem, run.schedule)
    if stopped_by != "finished":
        yield f"{STOPS[stopped_by]}. No schedule is over {100 * run.gap:.3g}% better than this."


def order_doubts(order: Order, problem: Problem, schedule: Ints) -> Iterator[str]:
    """Those that hold for an order in a basket too."""
    yield from _permanent_impact(order, problem)
    yield from _outgrown_forecast(order)
    yield from _free_speed(order, problem)
    yield from _participation(order, problem, schedule)


def notes(request: Request, run: Run, paper: PaperBounds, stopped_by: StoppedBy) -> Iterator[str]:
    if request.impact_shares and request.impact_bps is None:
        yield "impact_shares has no effect without impact_bps."
    yield from _options(request, run, paper)
    proves = request.method in ("certified", "exact") and not (run.proof_broke or run.lacks_prover)
    if stopped_by == "finished" and proves and run.gap > request.options.gap:
        problem = run.problem
        if (problem.transient or problem.is_even) and run.gap > _LARGEST_ALLOWANCE:
            left = in_bps(problem, run.upper_bound - run.lower_bound)
            yield (
                "The proof stopped gaining: its tangents cannot follow every choice of lots, rests "
                f"or cells of a table. No schedule is over {left:.3g} bps better than this."
            )
        else:
            yield (
                "The gap that is left is the allowance for rounding error, "
                "which cannot be narrowed."
            )


def tradeoff_notes(
    points: Sequence[Any], wanted: int, horizons: list[Horizon], wanted_gap: float
) -> Iterator[str]:
    """`points` are those of an order's frontier, or of a basket's."""
    if len(points) < wanted:
        yield f"The search ended early, so the frontier has {len(points)} of its {wanted} points."
    for name, rows in (("the frontier's points", points), ("the horizons", horizons)):
        for cause in get_args(StoppedBy) if rows else ():
            gaps = [row.gap or 0.0 for row in rows if row.stopped_by == cause]
            if open_gaps := [gap for gap in gaps if gap > wanted_gap]:
                yield (
                    f"{len(open_gaps)} of {name} are not proved to options.gap: their gaps are up "
                    f"to {max(open_gaps):.2g}." + (f" {STOPS[cause]}." if cause in STOPS else "")
                )


def _permanent_impact(order: Order, problem: Problem) -> Iterator[str]:
    if order.beta is None and order.impact_bps is None and order.floor_prices is None:
        loss = PAPER_BETA * problem.final_g
        yield (
            f"No impact was given, so the paper's beta of {PAPER_BETA} applies. That is severe: "
            f"the last share sells {loss:.1%} under its forecast. Set impact_bps for a real order."
        )
    if order.impact_bps and "penalty" not in order.model_fields_set:
        yield (
            "No penalty was given, so the paper's arctan applies, under which the first shares "
            f"already pay most of impact_bps. {_POWER_NOT_SQRT}"
        )
    elif order.impact_bps and order.penalty.kind == "sqrt":
        yield _POWER_NOT_SQRT


def _outgrown_forecast(order: Order) -> Iterator[str]:
    total, forecast_for = order.already_sold + order.quantity, order.impact_shares
    if order.source and order.impact_bps and forecast_for and total > forecast_for:
        yield (
            f"The forecast was made for {forecast_for:,} shares. Its impact is extended to "
            f"{total:,}, but its notes and warnings speak of the smaller order: forecast again."
        )


def _free_speed(order: Order, problem: Problem) -> Iterator[str]:
    if order.temporary_impact is None and problem.risk_weights.any():
        yield (
            "Risk is charged but speed is not, so little but the limits holds the schedule back. "
            "Set temporary_impact to weigh one against the other."
        )


def _participation(order: Order, problem: Problem, schedule: Ints) -> Iterator[str]:
    volumes = problem.volumes
    if volumes is None or order.max_participation is not None:
        return
    heavy = np.flatnonzero(schedule > _PLAUSIBLE_PARTICIPATION * volumes).tolist()
    if heavy:
        # The least volume for each share, and of steps with none the largest trade.
        step = min(heavy, key=lambda each: (volumes[each] / schedule[each], -schedule[each]))
        yield (
            f"The schedule takes over {_PLAUSIBLE_PARTICIPATION:.0%} of the market's volume in "
            f"{len(heavy):,} of {len(volumes):,} steps, which is implausible. At worst, "
            f"{timeline_of(order).name(step)} takes {schedule[step]:,} shares where "
            f"{volumes[step]:,.0f} trade. Set max_participation to cap it."
        )


def _options(request: Request, run: Run, paper: PaperBounds) -> Iterator[str]:
    options = request.options
    for name, methods in _USERS_OF.items():
        changed = getattr(options, name) != getattr(_DEFAULT_OPTIONS, name)
        if changed and request.method not in methods:
            yield f"options.{name} has no effect on the method {request.method}."
    uses_start = options.start and request.method in _USERS_OF["start"]
    if uses_start and not run.problem.limits.allows(np.array(options.start)):
        yield "options.start breaks a constraint, so the nearest allowed schedule took its place."
    if options.bound == "paper" and paper.separable is None:
        yield "The paper's bounds do not hold for this order, so the upper bound is certified."
