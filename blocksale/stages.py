"""One solve: the bound, then the method's search or the frontier, within one time limit."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from blocksale import frontier
from blocksale.compiling import clock
from blocksale.heuristics import SEARCHES, naive
from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem
from blocksale.provers.paper.bounds import NO_PAPER_BOUNDS, paper_bounds
from blocksale.provers.proof import attempt, falling_back, prove
from blocksale.reports.result_of_run import report
from blocksale.run import Run
from blocksale.schema.order import problem_of
from blocksale.schema.request import Request
from blocksale.schema.result import FrontierPoint, Progress, Result, StoppedBy

_BOUND_SHARE = 0.1  # of the progress bar, when a search follows the bound


def search(
    request: Request,
    on_progress: Callable[[Progress], None] | None,
    should_stop: Callable[[], bool] | None,
    memory_bytes: int,
) -> Result:
    started = clock()
    problem, deadline = problem_of(request), started + request.options.time_limit
    run = Run(problem, _start(request, problem), memory_bytes, deadline, should_stop)
    stages = _Stages(request, run, on_progress)
    stages.find_bound()  # first, as a search may use all its time
    stages.find_schedule()
    stages.join()
    points = stages.trace_frontier(deadline)
    seconds = clock() - started
    return report(request, run, stages.paper, stages.stopped_by, seconds, frontier=points)


class _Stages:
    """`run` holds the method's schedule, and `proof` the bound.

    A proof finds schedules of its own, which must not pass for a heuristic's. So the two are one
    run only for `certified`.
    """

    def __init__(
        self, request: Request, run: Run, on_progress: Callable[[Progress], None] | None
    ) -> None:
        self.paper = paper_bounds(run.problem)
        self.stopped_by: StoppedBy = "finished"
        self._request, self._on_progress = request, on_progress
        self._search = SEARCHES.get(request.method)
        self._certifies = (
            request.method in ("certified", "exact")
            or request.options.bound == "tight"
            or self.paper.separable is None
        )
        self._frontier_fraction = 0.0
        run.on_progress = self._publish
        self._run = run
        self._proof = run if request.method == "certified" else replace(run, notes=run.notes)

    def find_bound(self) -> None:
        proof, options = self._proof, self._request.options
        if self.paper.separable is not None:
            with falling_back(proof):
                proof.tighten(self.paper.separable)
        if self._certifies:
            if self._search or options.frontier:
                proof.deadline -= options.time_limit / 2
            # A margin, so that a heuristic that is within the gap of the optimum is seen to be.
            gap = options.gap if proof is self._run else max(min(options.gap, 1e-9) / 4, 5e-13)
            self._record(prove(proof, gap))

    def find_schedule(self) -> None:
        run, method = self._run, self._search
        if method and self.stopped_by != "cancel":
            ended = attempt(run, lambda: method(run, self._request.options))
            self._record(ended)
            if ended != "finished" and self._request.method == "exact":
                with falling_back(run):  # it has no schedule of its own until its last row
                    run.offer(self._proof.schedule)

    def join(self) -> None:
        """Give the method's schedule the bound, and report no bound that a schedule disproves."""
        self._test_bound()
        self._run.tighten(self._proof.upper_bound)
        if self.paper.separable is not None and not self.paper.separable >= self._proof.lower_bound:
            self.paper = NO_PAPER_BOUNDS

    def trace_frontier(self, deadline: float) -> list[FrontierPoint] | None:
        options = self._request.options
        if not options.frontier or self.stopped_by == "cancel":
            return None

        def on_fraction(fraction: float) -> None:
            self._frontier_fraction = fraction
            self._publish(self._run)

        points, ended = frontier.trace(
            self._run, options.frontier, options.gap, deadline, on_fraction
        )
        self._record(ended)
        return points

    def _record(self, ended: StoppedBy) -> None:
        if ended != "finished":
            self.stopped_by = ended

    def _test_bound(self) -> None:
        if self._run.lower_bound > self._proof.upper_bound:
            with falling_back(self._proof):
                self._proof.offer(self._run.schedule)

    def _publish(self, _: Run) -> None:
        if self._on_progress:
            self._test_bound()
            lower, upper = self._run.lower_bound, self._proof.upper_bound
            self._on_progress(
                Progress(fraction=self._fraction(), lower_bound=lower, upper_bound=upper)
            )

    def _fraction(self) -> float:
        if self._search:
            share, after_bound = _BOUND_SHARE * self._certifies, self._run.fraction
        else:
            share = 1 / (1 + (self._request.options.frontier or 0))
            after_bound = self._frontier_fraction
        return share * self._proof.fraction + (1 - share) * after_bound


def _start(request: Request, problem: Problem) -> Ints:
    if request.method == "fire_sale":
        return naive.fire_sale(problem)
    if request.method == "vwap" and (vwap := naive.vwap(problem)) is not None:
        return vwap
    if request.method in ("funnel", "ils") and request.options.start:
        return problem.limits.nearest(np.cumsum(request.options.start))
    return naive.uniform(problem)
