"""What a person should know about a result."""

from collections.abc import Iterator

import numpy as np

from blocksale.engine.run import Run
from blocksale.schema.cost_fields import PAPER_BETA
from blocksale.schema.request import Request
from blocksale.schema.result import PaperBounds, StoppedBy

_PLAUSIBLE_PARTICIPATION = 0.25
_USERS_OF = {
    "grain": ("ts1", "ts2", "funnel"),
    "funnel_width": ("ts1", "ts2", "funnel"),
    "start": ("funnel", "ils"),
}
_STOPS = {
    "time_limit": "The time limit ended the search",
    "memory_limit": "The memory budget ended the search",
    "cancel": "The search was cancelled",
}


def notes(request: Request, run: Run, paper: PaperBounds, stopped_by: StoppedBy) -> Iterator[str]:
    if request.beta is None and request.impact_bps is None and request.floor_prices is None:
        loss = PAPER_BETA * float(run.problem.curve.at(request.quantity))
        yield (
            f"No impact was given, so the paper's beta of {PAPER_BETA} applies. That is severe: "
            f"the last share sells {loss:.1%} under its forecast. Set impact_bps for a real order."
        )
    yield from _participation(request, run)
    yield from _options(request, run, paper)
    if stopped_by != "finished":
        yield f"{_STOPS[stopped_by]}. No schedule earns over {100 * run.gap:.3g}% more than this."
    elif request.method in ("certified", "exact") and run.gap > request.options.gap:
        yield "The gap that is left is the allowance for rounding error, which cannot be narrowed."


def _participation(request: Request, run: Run) -> Iterator[str]:
    volumes = run.problem.volumes
    if volumes is None or request.max_participation is not None:
        return
    heavy = np.flatnonzero(run.schedule > _PLAUSIBLE_PARTICIPATION * volumes)
    if heavy.size:
        step = heavy[(run.schedule - _PLAUSIBLE_PARTICIPATION * volumes)[heavy].argmax()]
        yield (
            f"The schedule takes over {_PLAUSIBLE_PARTICIPATION:.0%} of the market's volume in "
            f"{heavy.size:,} of {len(volumes):,} steps, which is implausible: step {step} sells "
            f"{run.schedule[step]:,} shares where {volumes[step]:,.0f} trade. "
            "Set max_participation to cap it."
        )


def _options(request: Request, run: Run, paper: PaperBounds) -> Iterator[str]:
    options = request.options
    for name, methods in _USERS_OF.items():
        changed = getattr(options, name) != type(options).model_fields[name].default
        if changed and request.method not in methods:
            yield f"options.{name} has no effect on the method {request.method}."
    uses_start = options.start and request.method in _USERS_OF["start"]
    if uses_start and not run.problem.limits.allows(np.array(options.start)):
        yield "options.start breaks a constraint, so the nearest allowed schedule took its place."
    if options.bound == "paper" and paper.separable is None:
        yield "The paper's bounds do not hold for this penalty, so the upper bound is certified."
