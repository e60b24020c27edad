"""The state of one solve: the best schedule so far, the best bound, and when to stop."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, Protocol

from typing_extensions import TypeVar

from blocksale.compiling import clock
from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem
from blocksale.schema.result import StoppedBy

INTERNAL_ERROR = "Internal error:"  # how a note starts that reports a broken proof
NO_PROVER = "No prover supports"  # and one that reports an order that none may take


class Stopped(Exception):  # noqa: N818  (an early end is not an error)
    def __init__(self, reason: StoppedBy) -> None:
        self.reason: StoppedBy = reason


class BrokenProofError(Exception):
    """A bound failed one of its own checks. That is a fault of the solver, never of the request."""


class Priced(Protocol):
    """What a run needs of its problem, which may be a whole basket."""

    @property
    def notional(self) -> float: ...

    def objective(self, schedule: Ints, /) -> float: ...

    def allows(self, schedule: Ints, /) -> bool: ...

    def widened(self, bound: float, /) -> float: ...


P = TypeVar("P", bound=Priced, default=Problem)


@dataclass
class Run(Generic[P]):
    problem: P
    schedule: Ints
    memory_bytes: int
    deadline: float = math.inf  # on `clock`
    should_stop: Callable[[], bool] | None = None
    on_progress: Callable[["Run[P]"], None] | None = None
    fraction: float = 0.0
    grain: int | None = None
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.lower_bound = self.problem.objective(self.schedule)
        self._upper_bound = math.inf

    @property
    def upper_bound(self) -> float:
        return self._upper_bound

    @property
    def scale(self) -> float:
        """What the gap is a part of: the objective, or where that is 0, the notional."""
        return abs(self.lower_bound) or self.problem.notional

    @property
    def gap(self) -> float:
        return min((self.upper_bound - self.lower_bound) / self.scale, sys.float_info.max)

    @property
    def lacks_prover(self) -> bool:
        return any(note.startswith(NO_PROVER) for note in self.notes)

    @property
    def proof_broke(self) -> bool:
        return any(note.startswith(INTERNAL_ERROR) for note in self.notes)

    def tighten(self, bound: float) -> None:
        """Take a bound, its allowance for rounding included, unless the schedule disproves it."""
        self._confirm(bound)
        self._upper_bound = min(self._upper_bound, float(bound))

    def drop_bound(self) -> None:
        self._upper_bound = math.inf

    def offer(self, schedule: Ints) -> float:
        """Keep a schedule unless it earns less, and say what it earns.

        No method's slip can get a broken one past here.
        """
        if not self.problem.allows(schedule):
            raise RuntimeError("The solver made a schedule that breaks a limit")
        objective = self.problem.objective(schedule)
        if objective >= self.lower_bound:
            self.schedule, self.lower_bound = schedule, objective
            self._confirm(self._upper_bound)
        return objective

    def check(self, fraction: float = 0.0) -> None:
        """Report progress, and raise `Stopped` if it is time. Call it between chunks of work."""
        self.fraction = min(max(self.fraction, fraction), 1.0)
        if self.on_progress:
            self.on_progress(self)
        if self.should_stop and self.should_stop():
            raise Stopped("cancel")
        if clock() >= self.deadline:
            raise Stopped("time_limit")

    def _confirm(self, bound: float) -> None:
        if not bound >= self.lower_bound:  # NaN fails too
            raise BrokenProofError(f"a bound of {bound} is under a schedule's {self.lower_bound}")
