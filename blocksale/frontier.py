"""The efficient frontier: proved schedules from patient to urgent, spread evenly in risk.

Risk falls as lambda rises, from that of lambda = 0 towards the fire sale's. The log-odds of the way
that it has come are close to a straight line in log lambda, so few tries find each wanted risk.
"""

import math
from bisect import insort
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from blocksale.compiling import clock
from blocksale.heuristics.naive import fire_sale
from blocksale.model.arrays import Ints
from blocksale.model.terms import MAX_RISK_AVERSION
from blocksale.model.urgency import aversion_for
from blocksale.provers.proof import prove
from blocksale.reports.result_of_run import frontier_point
from blocksale.run import Run
from blocksale.schema.result import FrontierPoint, StoppedBy

_URGENT_END = 0.8  # of the way; the rest costs far more than a desk would pay
_TOLERANCE = 0.15  # of the distance between two points
_TRIES = 5  # for each point
_LONGEST_STRIDE = math.log(100)
_NARROWEST_BRACKET = math.log(1.03)  # within this, risk is taken to jump


class _Solved(NamedTuple):
    aversion: float
    risk: float
    gap: float
    schedule: Ints
    ended: StoppedBy


def trace(
    run: Run, count: int, gap: float, deadline: float, on_fraction: Callable[[float], None]
) -> tuple[list[FrontierPoint], StoppedBy]:
    """`count` points for the problem of a finished `run`; fewer if the search is stopped."""
    search = _Search(run, count, gap, deadline, on_fraction)
    search.solve_all()
    chosen = search.chosen()
    points = [
        frontier_point(run.problem, each.aversion, each.gap, each.schedule) for each in chosen
    ]
    endings = (search.stopped_by, *(each.ended for each in chosen))
    return points, next((ended for ended in endings if ended != "finished"), "finished")


class _Search:
    def __init__(
        self,
        run: Run,
        count: int,
        gap: float,
        deadline: float,
        on_fraction: Callable[[float], None],
    ) -> None:
        self.stopped_by: StoppedBy = "finished"
        self._run, self._gap, self._deadline, self._on_fraction = run, gap, deadline, on_fraction
        self._wanted: list[float] = np.linspace(0, _URGENT_END, count).tolist()
        self._least_risk = run.problem.risk(fire_sale(run.problem)) or 0.0
        self._usual_aversion = aversion_for(run.problem, 1) or 1.0
        self._solved: list[_Solved] = []  # by rising aversion
        self._done = 0
        self._keep(run, "finished")

    def solve_all(self) -> None:
        if self._solved[0].aversion > 0 and self._may_go_on():
            self._solve(0.0)
        for wanted in self._wanted[1:]:
            self._done += 1
            for _ in range(_TRIES):
                if (aversion := self._guess(wanted)) is None or not self._may_go_on():
                    break
                self._solve(aversion)
        # Where risk hardly depends on lambda, the points differ in little else.
        for power in range(len(self._wanted)):
            aversion = min(self._usual_aversion * 2**power, MAX_RISK_AVERSION / 2**power)
            is_new = all(aversion != each.aversion for each in self._solved)
            if is_new and len(self._solved) < len(self._wanted) and self._may_go_on():
                self._solve(aversion)

    def chosen(self) -> list[_Solved]:
        """For each wanted risk in turn the nearest one found, leaving enough for the others."""
        chosen, left = [], self._solved
        for index, wanted in enumerate(self._wanted[: len(left)]):
            spare = max(len(left) - (len(self._wanted) - index), 0)
            nearest = np.argmin([abs(self._way(each) - wanted) for each in left[: spare + 1]])
            chosen.append(left[nearest])
            left = left[nearest + 1 :]
        return chosen

    def _guess(self, wanted: float) -> float | None:
        """The next lambda to try, unless the wanted part of the way is found or cannot be."""
        misses = (abs(self._way(each) - wanted) for each in self._solved)
        if self._solved[0].risk <= self._least_risk or min(misses) <= _TOLERANCE * self._wanted[1]:
            return None
        known = [
            (math.log(each.aversion), _log_odds(self._way(each)) - _log_odds(wanted))
            for each in self._solved[1:]
        ]
        past = next((index for index, (_, over) in enumerate(known) if over > 0), len(known))
        if not known:
            guess = math.log(self._usual_aversion) + _log_odds(wanted)
        elif past in (0, len(known)):
            start, over = known[0] if past == 0 else known[-1]
            guess = start - min(max(over, -_LONGEST_STRIDE), _LONGEST_STRIDE)
        else:
            (low, under), (high, over) = known[past - 1 : past + 1]
            if high - low < _NARROWEST_BRACKET:
                return None
            guess = low + (high - low) * min(max(under / (under - over), 0.1), 0.9)
        return math.exp(guess) if -700 < guess < math.log(MAX_RISK_AVERSION) else None

    def _way(self, solved: _Solved) -> float:
        """The part of the avoidable risk that a schedule avoids."""
        most = self._solved[0].risk
        return (most - solved.risk) / (most - self._least_risk) if most > self._least_risk else 0.0

    def _may_go_on(self) -> bool:
        if self.stopped_by == "finished" and clock() >= self._deadline:
            self.stopped_by = "time_limit"
        return self.stopped_by == "finished"

    def _solve(self, aversion: float) -> None:
        problem, count = self._run.problem.with_risk_aversion(aversion), len(self._wanted)
        now = clock()
        run = replace(
            self._run,
            problem=problem,
            schedule=max((each.schedule for each in self._solved), key=problem.objective),
            # Two tries for each point that is left: a hard point must not starve the others.
            deadline=now + (self._deadline - now) / (2 * (count - self._done)),
            on_progress=lambda _: self._on_fraction(self._done / count),
            notes=self._run.notes,
        )
        ended = prove(run, self._gap)
        if ended == "cancel":
            self.stopped_by = ended
        self._keep(run, ended)

    def _keep(self, run: Run, ended: StoppedBy) -> None:
        risk = run.problem.risk(run.schedule) or 0.0
        solved = _Solved(run.problem.risk_aversion, risk, run.gap, run.schedule, ended)
        insort(self._solved, solved, key=lambda each: each.aversion)


def _log_odds(way: float) -> float:
    way = min(max(way, 1e-3), 1 - 1e-3)
    return math.log(way / (1 - way))
