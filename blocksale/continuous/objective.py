"""The objective of some orders at a point in real numbers, and Newton's step from there."""

import numpy as np

from blocksale.continuous import newton
from blocksale.continuous.derivatives import differentiate
from blocksale.continuous.factors import FactorRisk, conjugate_gradients
from blocksale.continuous.types import Costs, Derivatives, Factorisation, Relaxation
from blocksale.model.arrays import Floats, dot


class Objective:
    """`factors` is the charge for shared risk, so its deviations include the aversion."""

    def __init__(
        self, costs: Costs, relaxation: Relaxation, parts: int, factors: FactorRisk | None
    ) -> None:
        self._costs, self._relaxation, self._factors = costs, relaxation, factors
        self._orders = len(costs.quantities)
        size = len(costs.net_prices)
        trades, margins, *hessians = np.zeros((5, size))
        by_variable = np.zeros((2, parts + 1, size))
        self.at = Derivatives(trades, np.zeros(self._orders), margins, *by_variable, *hessians)
        self._factorised = Factorisation(np.zeros((parts, size)), *np.zeros((10, size)))
        self._curved_hessian = np.zeros(size)
        self.moves = np.zeros((parts + 1, size))
        self.shadow_moves = np.zeros(size)

    def move_to(self, parts: Floats, shadow_prices: Floats) -> None:
        differentiate(self._costs, self._relaxation, parts, shadow_prices, self.at)
        if self._factors:
            done = self._after_each_step(self.at.trades.reshape(self._orders, -1).cumsum(axis=1))
            exposures = self._factors.exposures(self._costs.quantities[:, None] - done)
            self.at.gradient[-1] += 2 * self._factors.transposed(exposures).ravel()

    def factorise(self, barrier_hessian: Floats) -> None:
        self._curved_hessian[:] = self.at.hessian[0]
        self.at.hessian[: len(barrier_hessian)] += barrier_hessian
        newton.factorise(self.at, self._costs.retention, self._factorised)

    def solve(self, barrier_gradient: Floats) -> float:
        """Set `moves` and `shadow_moves`. Returns twice what the objective's curvature takes."""
        gradient = self.at.gradient.copy()
        gradient[: len(barrier_gradient)] += barrier_gradient
        decrement = self._solve_apart(gradient, self.at.shortages)
        if factors := self._factors:
            exposures = self._exposures_moved(factors, gradient)
            gradient[-1] -= 2 * factors.transposed(exposures).ravel()
            decrement = self._solve_apart(gradient, self.at.shortages)
            decrement += 2 * dot(exposures, exposures)
        return decrement + dot(self._curved_hessian * self.moves[0], self.moves[0])

    def _exposures_moved(self, factors: FactorRisk, gradient: Floats) -> Floats:
        """By Woodbury's identity. The unknowns are the factors' exposures at each step, and each
        product is a solve for every order, so no matrix over steps or orders is formed."""
        pulls = np.zeros_like(gradient)
        no_shortages = np.zeros(self._orders)

        def of_moves() -> Floats:
            return factors.exposures(self._after_each_step(self.moves[-1]))

        def product(exposures: Floats) -> Floats:
            pulls[-1] = 2 * factors.transposed(exposures).ravel()
            self._solve_apart(pulls, no_shortages)
            return of_moves()

        return conjugate_gradients(product, of_moves())

    def _solve_apart(self, gradient: Floats, shortages: Floats) -> float:
        system = self.at, self._costs.retention, self._factorised
        return newton.solve(*system, gradient, shortages, self.moves, self.shadow_moves)

    def _after_each_step(self, totals: Floats) -> Floats:
        """A row for each order, that starts with 0."""
        rows = np.zeros((self._orders, totals.size // self._orders + 1))
        rows[:, 1:] = totals.reshape(self._orders, -1)
        return rows
