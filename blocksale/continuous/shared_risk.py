"""The interior point's step where the risk of common factors ties orders together."""

import numpy as np

from blocksale.continuous import newton
from blocksale.continuous.factors import FactorRisk, conjugate_gradients
from blocksale.continuous.step import advance, set_corrector, set_predictor
from blocksale.continuous.workspace import Workspace, iterate_in
from blocksale.model.arrays import Floats, dot

_RESIDUAL = 0.05  # of the exposures' moves: Newton's next step mends the rest


class SharedRisk:
    """The deviations of `factors` include the risk aversion."""

    def __init__(self, work: Workspace, factors: FactorRisk) -> None:
        self._work, self._iterate, self._factors = work, iterate_in(work), factors
        self._orders = len(work.costs.quantities)
        self._pulls = np.zeros_like(self._iterate.system.gradient)

    @np.errstate(all="ignore")
    def add_gradient(self) -> None:
        at, quantities = self._iterate.at, self._iterate.costs.quantities
        done = self._after_each_step(at.trades.reshape(self._orders, -1).cumsum(axis=1))
        at.gradient[-1] += self._gradient_of(self._factors.exposures(quantities[:, None] - done))

    @np.errstate(all="ignore")
    def step(self, last_decrement: float) -> tuple[float, float]:
        """As one of `take_steps`, with the shared risk in each solve and in the new gradient."""
        gap = set_predictor(self._work)
        _, moved = self._solve(None)
        aim = set_corrector(self._work, gap, last_decrement)
        decrement, _ = self._solve(moved)
        left_to_gain = advance(self._work, gap, aim, decrement)
        if not np.isnan(left_to_gain):
            self.add_gradient()
        return left_to_gain, decrement

    def _solve(self, moved: Floats | None) -> tuple[float, Floats]:
        """Returns the square of Newton's decrement, and the exposures' moves, from a guess at them.

        By Woodbury's identity, those are the unknowns. Each product is a solve for every order
        apart, so no matrix over steps or orders is formed.
        """
        gradient, shortages = self._iterate.system.gradient, self._iterate.at.shortages

        def product(exposures: Floats) -> Floats:
            self._pulls[-1] = self._gradient_of(exposures)
            self._solve_apart(self._pulls, 0 * shortages)
            return self._exposures_moved()

        if moved is not None:
            gradient[-1] -= self._gradient_of(moved)
        decrement = self._solve_apart(gradient, shortages)
        reached = self._exposures_moved()
        moved = np.zeros_like(reached) if moved is None else moved
        residual = reached - moved
        size = dot(residual, residual)
        enough = _RESIDUAL**2 * max(size, dot(moved, moved))
        if size > enough:
            correction = conjugate_gradients(product, residual, enough)
            gradient[-1] -= self._gradient_of(correction)
            decrement = self._solve_apart(gradient, shortages)
            moved = moved + correction
        return decrement + 2 * dot(moved, moved), moved

    def _solve_apart(self, gradient: Floats, shortages: Floats) -> float:
        it = self._iterate
        moves = it.system.moves, it.system.shadow_moves
        return newton.solve(it.at, it.costs.retention, it.factorised, gradient, shortages, *moves)

    def _gradient_of(self, exposures: Floats) -> Floats:
        return 2 * self._factors.transposed(exposures).ravel()

    def _exposures_moved(self) -> Floats:
        return self._factors.exposures(self._after_each_step(self._iterate.system.moves[-1]))

    def _after_each_step(self, totals: Floats) -> Floats:
        """A row for each order, that starts with 0."""
        rows = np.zeros((self._orders, totals.size // self._orders + 1))
        rows[:, 1:] = totals.reshape(self._orders, -1)
        return rows
