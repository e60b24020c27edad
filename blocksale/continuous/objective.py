"""The objective of some orders at a point in real numbers, and Newton's step from there."""

import numpy as np

from blocksale.continuous import newton
from blocksale.continuous.derivatives import differentiate
from blocksale.continuous.factors import FactorRisk, conjugate_gradients
from blocksale.continuous.types import Costs, Derivatives, Factorisation, Relaxation
from blocksale.model.arrays import Floats, dot

_RESIDUAL = 0.05  # of the exposures' moves: Newton's next step mends the rest


class Objective:
    """`at` has its derivatives. Newton's step goes by `gradient` and `hessian`, which the caller
    sets to those and a barrier's. The deviations of `factors` include the risk aversion."""

    def __init__(
        self, costs: Costs, relaxation: Relaxation, parts: int, factors: FactorRisk | None
    ) -> None:
        self._costs, self._relaxation, self._factors = costs, relaxation, factors
        self._orders = len(costs.quantities)
        size = len(costs.net_prices)
        trades, margins, self.shadow_moves, *hessians = np.zeros((6, size))
        self.gradient, self.hessian, self.moves, *by_variable = np.zeros((5, parts + 1, size))
        self.at = Derivatives(trades, np.zeros(self._orders), margins, *by_variable, *hessians)
        self._factorised = Factorisation(np.zeros((parts, size)), *np.zeros((10, size)))
        self._pulls = np.zeros((parts + 1, size if factors else 0))
        self._exposures_moved: Floats | None = None

    def move_to(self, parts: Floats, shadow_prices: Floats) -> None:
        differentiate(self._costs, self._relaxation, parts, shadow_prices, self.at)
        if self._factors:
            done = self._after_each_step(self.at.trades.reshape(self._orders, -1).cumsum(axis=1))
            exposures = self._factors.exposures(self._costs.quantities[:, None] - done)
            self.at.gradient[-1] += 2 * self._factors.transposed(exposures).ravel()

    def factorise(self) -> None:
        newton.factorise(self.at, self.hessian, self._costs.retention, self._factorised)
        self._exposures_moved = None

    def solve(self) -> float:
        """Set `moves` and `shadow_moves`. Returns the square of Newton's decrement."""
        if self._factors:
            return self._solve_together(self._factors)
        return self._solve_apart(self.gradient, self.at.shortages)

    def _solve_together(self, factors: FactorRisk) -> float:
        """By Woodbury's identity, the unknowns are the moves of the exposures. Each product
        is a solve for every order apart, so no matrix over steps or orders is formed."""

        def exposures_moved() -> Floats:
            return factors.exposures(self._after_each_step(self.moves[-1]))

        def product(exposures: Floats) -> Floats:
            self._pulls[-1] = 2 * factors.transposed(exposures).ravel()
            self._solve_apart(self._pulls, 0 * self.at.shortages)
            return exposures_moved()

        def solve_against(exposures: Floats) -> float:
            self.gradient[-1] -= 2 * factors.transposed(exposures).ravel()
            return self._solve_apart(self.gradient, self.at.shortages)

        if (moved := self._exposures_moved) is None:
            decrement = self._solve_apart(self.gradient, self.at.shortages)
            residual = exposures_moved()
            moved = np.zeros_like(residual)
        else:  # the last solve with this Hessian is a good start
            decrement = solve_against(moved)
            residual = exposures_moved() - moved
        size = dot(residual, residual)
        enough = _RESIDUAL**2 * max(size, dot(moved, moved))
        if size > enough:
            correction = conjugate_gradients(product, residual, enough)
            decrement = solve_against(correction)
            moved = moved + correction
        self._exposures_moved = moved
        return decrement + 2 * dot(moved, moved)

    def _solve_apart(self, gradient: Floats, shortages: Floats) -> float:
        system = self.at, self._costs.retention, self._factorised
        return newton.solve(*system, gradient, shortages, self.moves, self.shadow_moves)

    def _after_each_step(self, totals: Floats) -> Floats:
        """A row for each order, that starts with 0."""
        rows = np.zeros((self._orders, totals.size // self._orders + 1))
        rows[:, 1:] = totals.reshape(self._orders, -1)
        return rows
