"""The paths of whole lots under a least trade, where the totals before a step have gaps.

With trades of 0 or 300 to 400, the totals are 0, 300 to 400, 600 to 800, and all from 900. Each
step's ranges follow from those before it, and a path is traced back through them.
"""

import math
from array import array
from bisect import bisect_right

import numpy as np

from blocksale.model.arrays import Floats, Ints, least_from_here, most_from_here
from blocksale.model.caching import cached
from blocksale.model.limits.paths import Paths, Ranges
from blocksale.model.limits.spans import Move, around, merged, moved

# Caps barely over the least trade leave up to one range for each trade made. Past this many for
# all steps together, a step keeps only the ranges around its landmarks.
_MOST_RANGES = 1_000_000


class GappedPaths(Paths):
    """Totals are counted in units, each of which is one or more lots."""

    @cached
    def ranges(self) -> Ranges:
        floors, ceilings = self._floors.tolist(), self._ceilings.tolist()
        block = self._quantity // self._unit
        most_spans = _MOST_RANGES // len(self._moves)
        spans = [(0, 0)]
        counts, edges = [], array("q")
        for step, move in enumerate(self._moves):
            counts.append(len(spans))
            for span in spans:
                edges.extend(span)
            spans = merged(moved(spans, move), floors[step], ceilings[step], block)
            if len(spans) > most_spans:
                landmarks = (0, *self._landmarks[step], math.inf)
                spans = around(spans, landmarks, reach=max(most_spans // 8 - 1, 1))
                self.is_complete = False
        low, high = np.array(edges, np.int64).reshape(-1, 2).T
        return Ranges(np.repeat(np.arange(len(counts)), counts), low, high, self._unit)

    @property
    def is_possible(self) -> bool:
        return bool(self.finishes.steps.size)

    def following(self, sold: Floats) -> Ints:
        finish = self._finish_for(sold)
        before = np.minimum(np.fmax(sold[:finish], 0), self._quantity)  # NaN is no target
        targets = [0.0, *(before / self._unit).tolist()]
        path = [self._total_to_finish_from(finish, targets[finish])]
        for step in reversed(range(finish)):
            path.append(self._total_before(step, path[-1], targets[step]))
        return self.schedule_of(np.array(path[::-1], np.int64) * (self._unit // self._lot))

    def _total_to_finish_from(self, step: int, target: float) -> int:
        own = self.finishes.steps == step
        totals = np.clip(round(target), self.finishes.low[own], self.finishes.high[own])
        return int(totals[np.abs(totals - target).argmin()])

    def _total_before(self, step: int, after: int, target: float) -> int:
        """Of the totals from which the step can lead to `after`, the nearest to `target`."""
        starts, lows, highs = self._lists
        first, stop = starts[step], starts[step + 1]
        may_rest, least, most = self._moves[step]

        above = bisect_right(lows, after, first, stop)
        can_rest = may_rest and above > first and after <= highs[above - 1]
        best = after
        miss = abs(after - target) if can_rest else math.inf
        if least > most:
            return best

        # A trade comes from between these. The nearest such total is in a range beside the ideal.
        floor, ceiling = after - most, after - least
        ideal = floor if target < floor else ceiling if target > ceiling else int(target + 0.5)
        above = bisect_right(lows, ideal, first, stop)
        if above > first and highs[above - 1] >= floor:
            below = ideal if ideal < highs[above - 1] else highs[above - 1]
            if abs(below - target) <= miss:
                best, miss = below, abs(below - target)
        if above < stop and lows[above] <= ceiling and abs(lows[above] - target) < miss:
            best = lows[above]
        return best

    @cached
    def _landmarks(self) -> list[list[int]]:
        """After each step: the least and the most totals that leave the rest doable, and a guide.

        The guide trades as often as the block allows, and where the caps are largest. That spans
        the widest range of blocks, so without milestones it can trade this one if any path can.
        """
        may_rest, least, most = np.array(self._moves).T
        block, may_rest, most = self._quantity / self._unit, may_rest > 0, most * (least <= most)
        owed, room = (least * ~may_rest).cumsum(), most.cumsum()
        due = np.append(self._floors[:-1], math.floor(block))
        low = room + most_from_here(due - room)
        high = owed + least_from_here(np.minimum(self._ceilings, math.ceil(block)) - owed)

        spread_out = np.arange(len(most)) * math.sqrt(0.5) % 1  # breaks ties evenly over the steps
        by_cap = np.lexsort((spread_out, -most))
        optional = by_cap[(may_rest & (most > 0))[by_cap]]
        trades = ~may_rest
        trades[optional[least[optional].cumsum() <= block - owed[-1]]] = True
        guide = (least * trades).cumsum()
        guide = guide + np.minimum(((most - least) * trades).cumsum(), int(block) - guide[-1])
        return np.column_stack((low, np.clip(guide, low, high), high)).tolist()  # type: ignore[no-any-return]

    @cached
    def _unit(self) -> int:
        """Trades of one fixed size count as lots of that size, which leaves no gaps."""
        least = -(-self._least_trade // self._lot)
        if (least < self._most_lots).any():
            return self._lot
        return self._lot * max(int(np.gcd.reduce(least[least == self._most_lots])), 1)

    @cached
    def _moves(self) -> list[Move]:
        least = -(-self._least_trade // self._unit)
        most = self._most // self._unit
        return list(map(Move, (self._least == 0).tolist(), least.tolist(), most.tolist()))

    @property
    def _floors(self) -> Ints:
        return -(-self._min_done // self._unit)

    @property
    def _ceilings(self) -> Ints:
        return least_from_here(self._max_done) // self._unit

    @cached
    def _lists(self) -> tuple[list[int], list[int], list[int]]:
        """`ranges` for a Python loop: where each step's start, their lows and their highs."""
        steps, low, high, _ = self.ranges
        starts = steps.searchsorted(np.arange(len(self._most) + 1))
        return starts.tolist(), low.tolist(), high.tolist()
