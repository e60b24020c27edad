"""The efficient frontier: proved schedules from patient to urgent, spread evenly in risk.

Risk falls as lambda rises, from that of lambda = 0 towards the fire sale's. The log-odds of the way
that it has come are close to a straight line in log lambda, so few tries find each wanted risk.
"""

import math
from typing import Generic

import numpy as np

from blocksale.model.terms import MAX_RISK_AVERSION
from blocksale.tradeoffs.explorer import Explorer, R, Solved

_URGENT_END = 0.8  # of the way; the rest costs far more than a desk would pay
_TOLERANCE = 0.15  # of the distance between two points
_TRIES = 5  # for each point
_LONGEST_STRIDE = math.log(100)
_NARROWEST_BRACKET = math.log(1.03)  # within this, risk is taken to jump


def trace(
    explorer: Explorer[R], count: int, least_risk: float, usual_aversion: float
) -> list[Solved[R]]:
    """`count` points, or fewer if the search is stopped. The explorer must have one already."""
    search = _Search(explorer, count, least_risk, usual_aversion or 1.0)
    search.solve_all()
    points = search.chosen()
    # A point that used up only its own share of the time gets what the others have left.
    late = [place for place, each in enumerate(points) if each.ended == "time_limit"]
    for done, place in enumerate(late):
        if explorer.may_go_on():
            again = explorer.solve(points[place].aversion, len(late) - done, (count - 1) / count)
            points[place] = min(again, points[place], key=lambda each: each.run.gap)
    return points


class _Search(Generic[R]):
    def __init__(
        self, explorer: Explorer[R], count: int, least_risk: float, usual_aversion: float
    ) -> None:
        self._explorer, self._solved = explorer, explorer.solved
        self._wanted: list[float] = np.linspace(0, _URGENT_END, count).tolist()
        self._least_risk, self._usual_aversion = least_risk, usual_aversion
        self._done = 0

    def solve_all(self) -> None:
        if self._solved[0].aversion > 0 and self._explorer.may_go_on():
            self._solve(0.0)
        for wanted in self._wanted[1:]:
            self._done += 1
            for _ in range(_TRIES):
                if (aversion := self._guess(wanted)) is None or not self._explorer.may_go_on():
                    break
                self._solve(aversion)
        # Where risk hardly depends on lambda, the points differ in little else.
        for power in range(len(self._wanted)):
            aversion = min(self._usual_aversion * 2**power, MAX_RISK_AVERSION / 2**power)
            is_new = all(aversion != each.aversion for each in self._solved)
            if is_new and len(self._solved) < len(self._wanted) and self._explorer.may_go_on():
                self._solve(aversion)

    def chosen(self) -> list[Solved[R]]:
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

    def _way(self, solved: Solved[R]) -> float:
        """The part of the avoidable risk that a schedule avoids."""
        most = self._solved[0].risk
        return (most - solved.risk) / (most - self._least_risk) if most > self._least_risk else 0.0

    def _solve(self, aversion: float) -> None:
        count = len(self._wanted)
        self._explorer.solve(aversion, 2 * (count - self._done), self._done / count)


def _log_odds(way: float) -> float:
    way = min(max(way, 1e-3), 1 - 1e-3)
    return math.log(way / (1 - way))
