"""One request: its aversion, its bound and its schedule, then any frontier and horizons."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from blocksale.compiling import clock
from blocksale.heuristics import SEARCHES, naive
from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem
from blocksale.model.urgency import aversion_for
from blocksale.provers.paper.bounds import NO_PAPER_BOUNDS, paper_bounds
from blocksale.provers.proof import attempt, falling_back, prove
from blocksale.reports.result_of_run import frontier_point, report
from blocksale.run import Run
from blocksale.schema.order import problem_of
from blocksale.schema.request import Request
from blocksale.schema.result import FrontierPoint, Horizon, Progress, Result, StoppedBy
from blocksale.tradeoffs import frontier
from blocksale.tradeoffs.agenda import Agenda
from blocksale.tradeoffs.horizons import horizons_of

_BOUND_WORK = 0.1  # for the progress bar, where one solve is 1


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
    stages.pick_aversion()
    stages.find_bound()  # first, as a search may use all its time
    stages.find_schedule()
    stages.join()
    horizons, points = stages.try_horizons(), stages.trace_frontier()
    endings = stages.stopped_by, stages.others_stopped_by
    return report(request, stages.run, stages.paper, endings, clock() - started, points, horizons)


class _Stages(Agenda[Problem]):
    """`run` holds the method's schedule, and `proof` the bound.

    A proof finds schedules of its own, which must not pass for a heuristic's. So the two are one
    run only for `certified`. A stage that others follow takes at most half of the time left.
    """

    def __init__(
        self, request: Request, run: Run, on_progress: Callable[[Progress], None] | None
    ) -> None:
        self._request, self._options = request, request.options
        self._search = SEARCHES.get(request.method)
        work = {
            "bound": _BOUND_WORK if self._search else 1,
            "schedule": 1 if self._search else 0,
            "horizons": len(request.options.horizons or ()),
            "frontier": request.options.frontier or 0,
        }
        super().__init__(run, request, request.options.gap, work, on_progress)
        self._proof, self._start = run, run.schedule
        self.paper = NO_PAPER_BOUNDS
        self.stopped_by: StoppedBy = "finished"

    def find_bound(self) -> None:
        self._proof, options, method = self.run, self._options, self._request.method
        if method != "certified":
            self.run = replace(self.run, schedule=self._start, notes=self.run.notes)
        run, proof = self.run, self._proof
        self._watch(run, "schedule")
        self._watch(proof, "bound")
        self.paper = paper_bounds(run.problem)
        if self.paper.separable is not None:
            with falling_back(proof):
                proof.tighten(self.paper.separable)
        if (
            method in ("certified", "exact")
            or options.bound == "tight"
            or self.paper is NO_PAPER_BOUNDS
        ):
            if self._search or options.frontier or options.horizons:
                proof.deadline = self._after(0.5)
            # A margin, so that a heuristic that is within the gap of the optimum is seen to be.
            gap = options.gap if proof is run else max(min(options.gap, 1e-9) / 4, 5e-13)
            self._record(prove(proof, gap))

    def find_schedule(self) -> None:
        run, method = self.run, self._search
        if method and self.stopped_by != "cancel":
            ended = attempt(run, lambda: method(run, self._request.options))
            self._record(ended)
            if ended != "finished" and self._request.method == "exact":
                with falling_back(run):  # it has no schedule of its own until its last row
                    run.offer(self._proof.schedule)

    def join(self) -> None:
        """Give the method's schedule the bound, and report no bound that a schedule disproves."""
        self._test_bound()
        self.run.tighten(self._proof.upper_bound)
        if self.paper.separable is not None and not self.paper.separable >= self._proof.lower_bound:
            self.paper = NO_PAPER_BOUNDS

    def try_horizons(self) -> list[Horizon] | None:
        if not self._options.horizons:
            return None
        deadline = self._after(0.5 if self._options.frontier else 1)
        progress = partial(self._publish, "horizons")
        rows = horizons_of(self._request, self.run, self.stopped_by, deadline, progress)
        self._record_others(*(row.stopped_by for row in rows if row.stopped_by))
        if len(rows) < len(self._options.horizons):
            self._record_others("time_limit")
        return rows

    def trace_frontier(self) -> list[FrontierPoint] | None:
        if not self._options.frontier or "cancel" in (self.stopped_by, self.others_stopped_by):
            return None
        problem, explorer = self.run.problem, self._explorer("frontier", 1)
        explorer.keep(self.run, self.stopped_by)
        least_risk = problem.risk(naive.fire_sale(problem)) or 0.0
        points = frontier.trace(
            explorer, self._options.frontier, least_risk, aversion_for(problem, 1)
        )
        self._record_others(*(each.ended for each in points), explorer.stopped_by)
        return [frontier_point(each.run, each.ended) for each in points]

    def _record(self, ended: StoppedBy) -> None:
        if ended != "finished":
            self.stopped_by = ended

    def _test_bound(self) -> None:
        if self.run.lower_bound > self._proof.upper_bound:
            with falling_back(self._proof):
                self._proof.offer(self.run.schedule)

    def _bounds(self) -> tuple[float, float]:
        self._test_bound()
        return self.run.lower_bound, self._proof.upper_bound


def _start(request: Request, problem: Problem) -> Ints:
    if request.method == "fire_sale":
        return naive.fire_sale(problem)
    if request.method == "vwap" and (vwap := naive.vwap(problem)) is not None:
        return vwap
    if request.method in ("funnel", "ils") and request.options.start:
        return problem.limits.nearest(np.cumsum(request.options.start))
    return naive.uniform(problem)
