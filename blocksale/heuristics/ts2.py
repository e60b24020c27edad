"""TS2: NLopt's CCSAQ on the continuous problem, then the funnel around its point."""

import contextlib

import nlopt
import numpy as np

from blocksale.compiling import clock
from blocksale.heuristics.funnel import choose_grain, search_funnel
from blocksale.model.arrays import Floats
from blocksale.model.problem import Problem
from blocksale.run import Run, Stopped
from blocksale.schema.request import Options

_EVALUATIONS = 3000


def ts2(run: Run, options: Options) -> None:
    grain = choose_grain(run, options)
    relaxation = _Relaxation(run)
    try:
        relaxation.maximise()
    finally:
        centre = run.problem.limits.in_proportion(relaxation.best_point)
        run.offer(centre)
    search_funnel(run, options, centre, grain)


def value_and_gradient(problem: Problem, trades: Floats) -> tuple[float, Floats]:
    """Of the paper's proceeds, in real numbers."""
    sold = trades.cumsum()
    prices = problem.net_prices - problem.depths * problem.curve.at(sold)
    steepness = problem.depths * problem.curve.slope(np.maximum(sold, 0.5))
    later_losses = (steepness * trades)[::-1].cumsum()[::-1]
    return float((prices * trades).sum()), prices - later_losses


class _Relaxation:
    """The continuous problem, in fractions of the block."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.best_point = run.schedule / run.problem.quantity
        self.best_value = -np.inf
        self.stopped: Stopped | None = None
        # CCSAQ takes no equality. With a reward for each share sold, `sum <= 1` binds instead.
        _, gradient = value_and_gradient(run.problem, run.schedule.astype(np.float64))
        self.reward = max(0.0, -2 * float(gradient.min()))
        self.optimiser = nlopt.opt(nlopt.LD_CCSAQ, run.problem.steps)

    def maximise(self) -> None:
        limits, optimiser = self.run.problem.limits, self.optimiser
        optimiser.set_max_objective(self._objective)
        optimiser.add_inequality_constraint(self._oversold, 1e-10)
        optimiser.set_lower_bounds(limits.least / limits.quantity)
        optimiser.set_upper_bounds(np.minimum(limits.most / limits.quantity, 1))
        optimiser.set_ftol_rel(1e-12)
        optimiser.set_maxeval(_EVALUATIONS)
        # No stop is heard while a dual problem is solved. Under some 300 rounds, CCSAQ stalls.
        optimiser.set_param("dual_maxeval", min(100_000, 50_000_000 // len(self.best_point)))
        optimiser.set_maxtime(min(max((self.run.deadline - clock()) / 2, 1e-3), 1e9))
        with contextlib.suppress(nlopt.RoundoffLimited, nlopt.ForcedStop, nlopt.runtime_error):
            optimiser.optimize(self.best_point)
        if self.stopped:
            raise self.stopped

    def _objective(self, point: Floats, gradient: Floats) -> float:
        problem = self.run.problem
        try:
            self.run.check(0.5 * self.optimiser.get_numevals() / _EVALUATIONS)
        except Stopped as stopped:
            self.stopped = stopped
            self.optimiser.force_stop()
        value, slopes = value_and_gradient(problem, point * problem.quantity)
        value += self.reward * problem.quantity * point.sum()
        if value > self.best_value and 0 < point.sum() <= 1 + 1e-6:
            self.best_point, self.best_value = point.copy(), value
        scale = abs(self.run.lower_bound + self.reward * problem.quantity) or 1.0
        if gradient.size:
            gradient[:] = (slopes + self.reward) * (problem.quantity / scale)
        return float(value / scale)

    @staticmethod
    def _oversold(point: Floats, gradient: Floats) -> float:
        gradient[:] = 1
        return float(point.sum() - 1)
