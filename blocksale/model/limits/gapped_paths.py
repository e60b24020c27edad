"""The paths of whole lots under a least trade, where the totals before a step have gaps.

With trades of 0 or 300 to 400, the totals are 0, 300 to 400, 600 to 800, and all from 900. Each
step's ranges follow from those before it, and a path is traced back through them.
"""

import math
from array import array
from bisect import bisect_right

import numpy as np

from blocksale.model.arrays import Floats, Ints, least_from_here
from blocksale.model.caching import cached
from blocksale.model.limits.paths import Paths, Ranges

# Caps barely over the least trade leave up to one range for each trade made. Past this many for
# all steps together, a step keeps its lowest range and its highest ones, which are the widest.
_MOST_RANGES = 1_000_000

Spans = list[tuple[int, int]]


class GappedPaths(Paths):
    @cached
    def ranges(self) -> Ranges:
        unit, moves = self._unit, self._moves
        due = (-(-self._min_done // unit)).tolist()
        allowed = (least_from_here(self._max_done) // unit).tolist()
        block, most_spans = self._quantity // unit, _MOST_RANGES // len(moves)
        spans, counts, edges = [(0, 0)], [], array("q")
        for (may_rest, least, most), floor, ceiling in zip(moves, due, allowed, strict=True):
            counts.append(len(spans))
            for span in spans:
                edges.extend(span)
            traded = [(low + least, high + most) for low, high in spans] if least <= most else []
            spans = _merged(sorted(spans + traded) if may_rest else traded, floor, ceiling, block)
            if len(spans) > most_spans:
                del spans[1 : 1 - most_spans]
                self.is_complete = False
        low, high = np.array(edges, np.int64).reshape(-1, 2).T
        return Ranges(np.repeat(np.arange(len(counts)), counts), low, high, unit)

    def following(self, sold: Floats | Ints) -> Ints:
        finish = self._finish_for(sold)
        wishes = (self._wished_before(sold, finish) / self._unit).tolist()
        ends = self.finishes
        last = ends.steps == finish
        totals = np.clip(round(wishes[finish]), ends.low[last], ends.high[last])
        total = int(totals[np.abs(totals - wishes[finish]).argmin()])

        starts, lows, highs = self._lists
        moves, path = self._moves, [total]
        for step in range(finish - 1, -1, -1):
            may_rest, least, most = moves[step]
            first, stop, wish = starts[step], starts[step + 1], wishes[step]
            floor, ceiling = total - most, total - least
            above = bisect_right(lows, total, first, stop)
            can_rest = may_rest and above > first and total <= highs[above - 1]
            miss = abs(total - wish) if can_rest else math.inf
            # The nearest total that a trade can come from is in a range beside the ideal one.
            ideal = floor if wish < floor else ceiling if wish > ceiling else int(wish + 0.5)
            above = bisect_right(lows, ideal, first, stop)
            if least <= most and above > first and highs[above - 1] >= floor:
                below = ideal if ideal < highs[above - 1] else highs[above - 1]
                if abs(below - wish) <= miss:
                    total, miss = below, abs(below - wish)
            if above < stop and floor <= lows[above] <= ceiling and abs(lows[above] - wish) < miss:
                total = lows[above]
            path.append(total)
        return np.array(path[::-1], np.int64) * (self._unit // self._lot)

    @cached
    def _unit(self) -> int:
        """Trades of one fixed size count as lots of that size, which leaves no gaps."""
        least = -(-self._least_trade // self._lot)
        if (least < self._most_lots).any():
            return self._lot
        return self._lot * max(int(np.gcd.reduce(least[least == self._most_lots])), 1)

    @cached
    def _moves(self) -> list[tuple[bool, int, int]]:
        """For each step: whether it may rest, and the fewest and the most units of a trade."""
        least, most = -(-self._least_trade // self._unit), self._most // self._unit
        return list(zip((~self._is_forced).tolist(), least.tolist(), most.tolist(), strict=True))

    @cached
    def _lists(self) -> tuple[list[int], list[int], list[int]]:
        """`ranges` for a Python loop: where each step's start, their lows and their highs."""
        steps, low, high, _ = self.ranges
        starts = steps.searchsorted(np.arange(len(self._most) + 1))
        return starts.tolist(), low.tolist(), high.tolist()


def _merged(spans: Spans, floor: int, ceiling: int, block: int) -> Spans:
    """Sorted spans, joined where they touch and cut to a milestone. One past the block stays, as
    it leads to the nearest larger quantity."""
    merged: Spans = []
    for low, high in spans:
        low, high = (low if low > floor else floor), (high if high < ceiling else ceiling)
        if low > high:
            continue
        if merged and low <= merged[-1][1] + 1:
            if high > merged[-1][1]:
                merged[-1] = (merged[-1][0], high)
        elif not merged or merged[-1][0] <= block:
            merged.append((low, high))
    return merged
