"""The first stage of the proof, in O(T): a point, the Lagrangian bound there, and its corridor."""

from collections.abc import Iterator

import numpy as np

from blocksale.bounds.dual import Choice, Dual
from blocksale.bounds.linearised import linearise
from blocksale.engine.relaxations import polish, relaxed_optimum, snapped_to_jumps
from blocksale.engine.run import BrokenProofError, Run
from blocksale.model.arrays import Floats
from blocksale.model.corridor import Corridor
from blocksale.model.shapes import TableShape, shape_of

_ROUNDS = 12
_WORTH_ANOTHER_ROUND = 0.75  # of the corridor's area


class Lagrangian:
    """`corridor` holds every schedule that earns as much as the run's, at every moment."""

    def __init__(self, run: Run, gap: float) -> None:
        limits = run.problem.limits
        self._run, self._gap = run, gap
        self.shape = shape_of(run.problem.curve, limits.lot, limits.quantity)
        self.corridor = Corridor.of(limits)
        self.margins: Floats = np.zeros(run.problem.steps)

    def bounds(self) -> Iterator[float]:
        """Each round's bound, for as long as the corridor narrows."""
        run, shape, point = self._run, self.shape, None
        for _ in range(_ROUNDS):
            wanted = self._gap * abs(run.lower_bound)
            tolerance = min(self._gap, 1e-9) * run.problem.prices[0] * run.problem.quantity / 10
            if is_new := point is None or isinstance(shape, TableShape):
                point = relaxed_optimum(run, shape, self.corridor, tolerance)
            assert point is not None
            lines = linearise(run.problem, shape, point, self.corridor)
            dual = Dual(run.problem, lines, self.corridor)
            shift = float((lines.margins - point.margins) @ lines.trades) / run.problem.quantity
            choices = dual.minimise(shift, run.lower_bound + wanted, tolerance / 10)
            best = min(choices, key=lambda choice: choice.bound)
            self.margins = lines.margins - best.shift
            yield best.bound

            self._offer_blend(*choices, tolerance, is_new)
            if is_new and isinstance(shape, TableShape):
                polish(run, shape, snapped_to_jumps(shape, run.schedule), tolerance)
            yield best.bound

            wide, self.corridor = (
                self.corridor,
                dual.corridor_of(best, best.bound - run.lower_bound),
            )
            if not self.corridor.holds(run.schedule):
                raise BrokenProofError("the best known schedule lies outside the corridor")
            if self.corridor.area >= _WORTH_ANOTHER_ROUND * wide.area:
                return

    def _offer_blend(self, more: Choice, fewer: Choice, tolerance: float, is_new: bool) -> None:
        """The steps' own best trades are a schedule, once the two choices are mixed to make N."""
        run, spread = self._run, more.surplus - fewer.surplus
        share = min(max(more.surplus / spread, 0), 1) if spread else 0.0
        done = ((1 - share) * more.trades + share * fewer.trades).cumsum()
        schedule = run.problem.limits.nearest(done)
        run.offer(schedule)
        if is_new and (run.problem.fee or run.problem.limits.min_trade_binds):
            polish(run, self.shape, schedule, tolerance)
            polish(run, self.shape, run.schedule, tolerance)
