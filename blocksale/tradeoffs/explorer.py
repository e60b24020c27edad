"""The optima of one problem at many aversions to risk, within one time limit."""

from bisect import insort
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, Protocol, Self, TypeVar

from blocksale.compiling import clock
from blocksale.model.arrays import Ints
from blocksale.run import Priced, Run
from blocksale.schema.result import StoppedBy


class Risky(Priced, Protocol):
    """An order's problem, or a basket's."""

    @property
    def risk_aversion(self) -> float: ...

    def with_risk_aversion(self, aversion: float, /) -> Self: ...

    def proceeds(self, schedule: Ints, /) -> float: ...

    def risk(self, schedule: Ints, /) -> float | None: ...


R = TypeVar("R", bound=Risky)


@dataclass(eq=False)
class Solved(Generic[R]):
    run: Run[R]
    ended: StoppedBy

    def __post_init__(self) -> None:
        problem, schedule = self.run.problem, self.run.schedule
        self.aversion = problem.risk_aversion
        self.proceeds = problem.proceeds(schedule)
        self.risk = problem.risk(schedule) or 0.0


class Explorer(Generic[R]):
    """`start` gives each solve its problem, its budget of memory and its way to be cancelled."""

    def __init__(
        self,
        start: Run[R],
        prove: Callable[[Run[R]], StoppedBy],
        deadline: float,
        on_fraction: Callable[[float], None],
    ) -> None:
        self.solved: list[Solved[R]] = []  # by rising aversion
        self.stopped_by: StoppedBy = "finished"
        self._start, self._prove = start, prove
        self._deadline, self._on_fraction = deadline, on_fraction

    def may_go_on(self) -> bool:
        if self.stopped_by == "finished" and clock() >= self._deadline:
            self.stopped_by = "time_limit"
        return self.stopped_by == "finished"

    def keep(self, run: Run[R], ended: StoppedBy) -> Solved[R]:
        insort(self.solved, solved := Solved(run, ended), key=lambda each: each.aversion)
        return solved

    def solve(self, aversion: float, solves_left: int, fraction: float) -> Solved[R]:
        """It gets its share of the time that is left, so that it cannot starve the others."""
        problem, now = self._start.problem.with_risk_aversion(aversion), clock()
        known = [self._start.schedule, *(each.run.schedule for each in self.solved)]
        run = replace(
            self._start,
            problem=problem,
            schedule=max(known, key=problem.objective),
            deadline=now + (self._deadline - now) / solves_left,
            on_progress=lambda _: self._on_fraction(fraction),
            notes=self._start.notes,
        )
        ended = self._prove(run)
        if ended == "cancel":
            self.stopped_by = ended
        return self.keep(run, ended)
