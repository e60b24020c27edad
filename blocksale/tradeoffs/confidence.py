"""The aversion to risk whose optimum has the least cost at risk, E + z sigma.

That is concave in the cost E and the variance, so the best of all schedules is the optimum at some
lambda, and indeed at lambda = z / (2 sigma). The search looks for that balance. Lots and fees can
make several, so it goes on until no stretch between two solved aversions can hide a better one.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Generic

from blocksale.model.terms import MAX_RISK_AVERSION
from blocksale.tradeoffs.explorer import Explorer, R, Solved

_TOLERANCE = 1e-7  # of the notional, in the cost at risk
_BALANCED = 1e-4  # in log lambda
_DISTINCT = 1 + 1e-6  # the least ratio of two aversions
_STRIDE = 4  # past the largest aversion so far
_MOST_SOLVES = 60
USUAL_SOLVES = 12


def least_cost_at_risk(explorer: Explorer[R], quantile: float) -> Solved[R]:
    """`quantile` is z. If the explorer is stopped, this is the best that was found."""
    search = _Search(explorer.solved, quantile)
    aversion: float | None = 0.0
    for done in range(_MOST_SOLVES):
        if aversion is None or (done and not explorer.may_go_on()):
            break
        explorer.solve(aversion, max(USUAL_SOLVES - done, 3), done / (done + USUAL_SOLVES / 3))
        aversion = search.next_aversion()
    best = search.best()
    if aversion is not None or any(each.ended != "finished" for each in explorer.solved):
        best.run.notes.append(
            "The search for the least cost at risk was cut short: another aversion may do better."
        )
    return best


class _Search(Generic[R]):
    """Costs are measured as minus the proceeds, which differs only by a constant."""

    def __init__(self, solved: list[Solved[R]], quantile: float) -> None:
        self._solved, self._quantile = solved, quantile

    def best(self) -> Solved[R]:
        """Of several aversions with one schedule, that nearest to the balance."""
        return min(self._solved, key=lambda each: (self._at_risk(each), abs(self._excess(each))))

    def next_aversion(self) -> float | None:
        best = self.best()
        wanted = self._at_risk(best) - _TOLERANCE * best.run.problem.notional
        excess = self._excess(best)
        candidates = []
        for low, high in pairwise([*self._solved, None]):
            assert low is not None
            holds_balance = abs(excess) > _BALANCED and best is (low if excess < 0 else high)
            least = -math.inf if holds_balance else self._least_between(low, high)
            ceiling = high.aversion if high else MAX_RISK_AVERSION * _DISTINCT**2
            for aversion in self._guesses(low, high) if least < wanted else ():
                if low.aversion * _DISTINCT < aversion < ceiling / _DISTINCT:
                    candidates.append((least, aversion))
                    break
        return min(candidates)[1] if candidates else None

    def _at_risk(self, solved: Solved[R]) -> float:
        return self._quantile * solved.risk - solved.proceeds

    def _balance(self, solved: Solved[R]) -> float:
        """The aversion at which this much risk is worth bearing."""
        return min(self._quantile / (2 * solved.risk), MAX_RISK_AVERSION)

    def _excess(self, solved: Solved[R]) -> float:
        """The log of its aversion over its balance. With no risk, any aversion will do."""
        if not solved.risk:
            return 0.0
        return math.log(solved.aversion / self._balance(solved)) if solved.aversion else -math.inf

    def _least_between(self, low: Solved[R], high: Solved[R] | None) -> float:
        """No schedule beats an optimum at its own aversion, which is a line in E and the variance.

        Over the triangle that two such lines leave, the cost at risk is least at a corner.
        """
        variance = 0.0
        if high:
            crossing = (low.run.lower_bound - high.run.lower_bound) / (high.aversion - low.aversion)
            variance = min(max(crossing, high.risk**2), low.risk**2)
        cost = low.aversion * (low.risk**2 - variance) - low.proceeds
        return cost + self._quantile * math.sqrt(variance)

    def _guesses(self, low: Solved[R], high: Solved[R] | None) -> Iterator[float]:
        """Aversions to try between two solved ones, the most promising first."""
        if not low.risk:
            return
        if not low.aversion:  # risk only falls, so no balance lies under this one
            yield self._balance(low)
        elif high is None:
            yield min(max(self._balance(low), low.aversion) * _STRIDE, MAX_RISK_AVERSION)
        elif high.risk < low.risk:
            under, over = self._excess(low), self._excess(high)
            if under < -_BALANCED and over > _BALANCED:
                yield low.aversion * (high.aversion / low.aversion) ** (under / (under - over))
            yield (low.proceeds - high.proceeds) / (low.risk**2 - high.risk**2)  # where both tie
        else:
            yield self._balance(low)
