"""One solve: the bound, then the method, within one time limit."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from blocksale.bounds.certified import certify
from blocksale.bounds.integral import integral_bound
from blocksale.bounds.paper import paper_bounds
from blocksale.engine.run import Run, Stopped
from blocksale.methods import SEARCHES, naive
from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem
from blocksale.reports.result_of_run import report
from blocksale.schema.order import problem_of
from blocksale.schema.request import Request
from blocksale.schema.result import Progress, Result, StoppedBy

_BOUND_SHARE = 0.1  # of the progress bar, when a search follows the bound


def search(
    request: Request,
    on_progress: Callable[[Progress], None] | None,
    should_stop: Callable[[], bool] | None,
    memory_bytes: int,
) -> Result:
    started = time.monotonic()
    problem, options, method = problem_of(request), request.options, SEARCHES.get(request.method)
    paper = paper_bounds(problem)
    deadline = started + options.time_limit
    run = Run(problem, _start(request, problem), memory_bytes, deadline, should_stop)

    # The bound comes first, as a search may use all its time. It finds schedules of its own,
    # which must not pass for a heuristic's.
    proof = run if request.method == "certified" else replace(run)
    proves = request.method in ("certified", "exact") or options.bound == "tight"
    proves = proves or paper.separable is None
    proof.tighten(min(integral_bound(problem) if proves else np.inf, paper.separable or np.inf))
    share = 1.0 if method is None else _BOUND_SHARE if proves else 0.0

    def publish(_: Run) -> None:
        if on_progress:
            fraction = share * proof.fraction + (1 - share) * run.fraction
            lower, upper = run.lower_bound, proof.upper_bound
            on_progress(Progress(fraction=fraction, lower_bound=lower, upper_bound=upper))

    run.on_progress = proof.on_progress = publish
    stopped_by: StoppedBy = "finished"
    if proves:
        if method:
            proof.deadline = started + options.time_limit / 2
        # A margin, so that a heuristic that is within the gap of the optimum is seen to be.
        gap = options.gap if proof is run else max(min(options.gap, 1e-9) / 4, 5e-13)
        stopped_by = _attempt(lambda: certify(proof, gap))
    if method and stopped_by != "cancel":
        ended = _attempt(lambda: method(run, options))
        if ended != "finished":
            stopped_by = ended
            if request.method == "exact":  # it has no schedule until its last row
                run.offer(proof.schedule)
    run.tighten(proof.upper_bound)
    return report(request, run, paper, stopped_by, time.monotonic() - started)


def _attempt(work: Callable[[], None]) -> StoppedBy:
    try:
        work()
    except Stopped as stopped:
        return stopped.reason
    return "finished"


def _start(request: Request, problem: Problem) -> Ints:
    if request.method == "fire_sale":
        return naive.fire_sale(problem)
    if request.method in ("funnel", "ils") and request.options.start:
        return problem.limits.nearest(np.cumsum(request.options.start))
    return naive.uniform(problem)
