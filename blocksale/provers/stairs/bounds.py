"""The exact optimum of a plain order on a table of level stairs, such as an order book's ladder.

Its rows are chains of straight pieces, whose number hardly depends on the quantity. Caps, minimums
and ties, which keep a grid's cells alive, cost it nothing. docs/graded-grid.md has the proof.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from blocksale.model.arrays import UNIT_ROUNDOFF, Floats, Ints, running_total, runs
from blocksale.model.curve import TABLE
from blocksale.model.problem import Problem
from blocksale.provers import price_sizes
from blocksale.provers.stairs import SUPPORTS
from blocksale.provers.stairs.pieces import START, VALUE, Move, best_source, next_row
from blocksale.run import BrokenProofError, Run

_MOST_WORK = 1e8  # of setting out from each stair at each step
_LEVEL_WITHIN = 1e-12  # a stair that rises by less of itself gets its lowest g throughout
_BYTES_PER_PIECE = 24
_STEPS_PER_CHECK = 16
_JOINED_WITHIN = 64  # roundings of the largest value
_ROUNDINGS_PER_STEP = 32


class _TooManyPiecesError(Exception):
    pass


def stairs_of(problem: Problem) -> Floats | None:
    """The first lot and the g of each stair, and then the end; None if there are too many.

    On a slope, each lot is a stair.
    """
    curve, limits, end = problem.curve, problem.limits, problem.limits.whole_lots + 1
    if curve.kind != TABLE or not problem.is_within(SUPPORTS):
        return None
    rising = np.diff(curve.levels) > _LEVEL_WITHIN * curve.levels[1:]
    first = np.clip(curve.knots[:-1][rising] // limits.lot + 1, 0, end).astype(np.int64)
    stop = np.clip(-(-curve.knots[1:][rising] // limits.lot) + 1, 0, end).astype(np.int64)
    count = float((stop - first).sum())
    in_reach = count * np.minimum(limits.most_lots / end, 1).mean()  # of one trade
    if problem.steps * count * (1 + in_reach) > _MOST_WORK:
        return None
    starts = np.unique(np.concatenate(([0], runs(first, stop - first), [end])))
    return np.column_stack((starts, curve.at(starts * limits.lot)))


def stair_bounds(run: Run, stairs: Floats, corridor: tuple[Ints, Ints]) -> Iterator[float]:
    """Offer the best schedule within a range of lots for each row, and yield its bound.

    It yields nothing if the rows do not fit in memory.
    """
    recurrence = _Recurrence(run, stairs, corridor)
    with suppress(_TooManyPiecesError):
        total, finish, done = recurrence.forward()
        if total == -math.inf:
            raise BrokenProofError("no path is left on the stairs")
        run.offer(recurrence.path(finish, done))
        yield total + _ROUNDINGS_PER_STEP * run.problem.steps * recurrence.rounding


class _Recurrence:
    """Row t holds the best values before step t. Only every `span`-th is kept."""

    def __init__(self, run: Run, stairs: Floats, corridor: tuple[Ints, Ints]) -> None:
        problem, limits = run.problem, run.problem.limits
        self._run, self._stairs, self._limits = run, stairs, limits
        self._low = np.maximum(corridor[0], limits.corridor[0])
        self._high = np.minimum(corridor[1], limits.corridor[1])
        self._least, self._most = limits.least_lots, np.minimum(limits.most_lots, limits.whole_lots)
        for_a_lot = problem.net_prices * limits.lot, problem.depths * limits.lot
        self._steps = np.column_stack((self._least, self._most, *for_a_lot))
        impacts = problem.depths * problem.final_g
        self._final_prices = problem.net_prices - impacts
        largest = float(price_sizes(problem.net_prices, impacts).max()) * problem.quantity
        self.rounding = UNIT_ROUNDOFF * largest

        self._span = math.isqrt(problem.steps)
        self._checkpoints: list[Floats] = []
        rows_held = problem.steps // self._span + self._span + 4
        pieces = min(run.memory_bytes // 2 // (_BYTES_PER_PIECE * rows_held), limits.whole_lots + 8)
        self._out, self._queue = np.empty((pieces, 3)), np.empty(pieces + 1, np.int32)

    def forward(self) -> tuple[float, int, int]:
        """The best total, its finishing step, and the lots done before that."""
        limits, last_step = self._limits, len(self._steps) - 1
        first, last = limits.finishing_range
        best, row = (-math.inf, 0, 0), np.array([[0.0, 0, 0], [1, 0, 0]])
        for t in range(last_step + 1):
            if t % self._span == 0:
                self._checkpoints.append(row)
            if t >= limits.earliest_finish:
                price = float(self._final_prices[t])
                done, value = best_source(row, float(first[t]), float(last[t]), price * limits.lot)
                best = max(best, (value + price * limits.quantity, t, int(done)))
            if t == last_step or not len(row := self._next(row, t, 0, limits.whole_lots)):
                break
        return best

    def path(self, finish: int, done: int) -> Ints:
        """Walk back, and recompute only the states from which the path's later end is reached."""
        lots = np.zeros(finish + 1, np.int64)
        lots[finish] = done
        slowest, fastest = running_total(self._least), running_total(self._most)
        for start in range(0, finish, self._span)[::-1]:
            end = min(start + self._span, finish)
            rows = [self._checkpoints[start // self._span]]
            for t in range(start + 1, end):
                first = lots[end] - (fastest[end] - fastest[t])
                last = lots[end] - (slowest[end] - slowest[t])
                rows.append(self._next(rows[-1], t - 1, first, last))
            for t in range(end - 1, start - 1, -1):
                lots[t] = self._source(rows.pop(), t, float(lots[t + 1]))
        return self._limits.paths.schedule_of(lots)

    def _next(self, row: Floats, t: int, first: int, last: int) -> Floats:
        """The row after step t, on the states from `first` to `last` that it can reach."""
        if t % _STEPS_PER_CHECK == 0:
            self._run.check()
        least, most, price, depth = self._steps[t].tolist()
        low = float(max(first, self._low[t + 1], row[0, START] + least))
        high = float(min(last, self._high[t + 1], row[-1, START] - 1 + most))
        if least > most or low > high:
            return row[:0]
        move = Move(least, most, low, high, price, depth, _JOINED_WITHIN * self.rounding)
        if not (count := next_row(row, self._stairs, move, self._queue, self._out)):
            raise _TooManyPiecesError
        return self._out[: count + 1].copy()

    def _source(self, row: Floats, t: int, y: float) -> float:
        least, most, price, depth = self._steps[t].tolist()
        g = self._stairs[self._stairs[:, START].searchsorted(y, "right") - 1, VALUE]
        return best_source(row, y - most, y - least, price - depth * g)[0]
