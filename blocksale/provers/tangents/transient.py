"""Transient impact as a convex cost: a constant plus the sum of w_t h(J_t).

Here h(J) = J^(1 + e) / (1 + e) and w_t = C (1 - r_t^(1 + e)).
"""

from dataclasses import replace

import numpy as np

from blocksale.model.arrays import Floats
from blocksale.model.terms import TransientImpact


class ConvexForm:
    """Around the unfaded shares `at`, for any J from 0 to `most`."""

    def __init__(self, impact: TransientImpact, at: Floats, most: float) -> None:
        self._impact, self.at = impact, at
        self._exponent = exponent = impact.exponent
        self._most = max(most, float(at.max())) * (1 + 1e-9)
        self.weights = impact.coefficient * (1 - impact.retention ** (1 + exponent))
        self.constant = -impact.coefficient * float(self.h(np.float64(impact.initial)))
        self.slopes = self.weights * at**exponent  # by each J
        self.size = 8 * (len(at) + 64) * impact.coefficient * self._most ** (1 + exponent)

    def h(self, unfaded: Floats | np.float64) -> Floats:
        return np.asarray(unfaded ** (1 + self._exponent) / (1 + self._exponent))

    def by_trade(self) -> Floats:
        """The tangent's slopes: a trade raises its own J, and as it fades every later one."""
        retention = np.append(self._impact.retention[-2::-1], 0)
        backward = replace(self._impact, retention=retention, initial=0.0)
        return backward.unfaded(self.slopes[::-1])[::-1]

    def least_curvatures(self) -> Floats:
        """w h is over its tangent by at least this times (J - at)^2.

        The ratio of the two is monotone in J, so it is least at one end.
        """
        at, exponent = self.at, self._exponent
        if exponent >= 1:
            return np.asarray(self.weights * at ** (exponent - 1) * exponent / (1 + exponent))
        far = np.maximum(self._most, 1.5 * at)  # few digits cancel over this distance
        over = self.h(far) * (1 - 1e-14) - self.h(at) - at**exponent * (far - at)
        return np.asarray(self.weights * np.maximum(over, 0) / (far - at) ** 2)

    def most_curved(self, unfaded: Floats) -> Floats:
        """A function of the J at a step's start that curves no less than all later costs do."""
        if self._exponent <= 1:  # they curve most if no trade follows
            return self._impact.coefficient * self.h(unfaded)
        curvature = self._impact.coefficient * self._exponent * self._most ** (self._exponent - 1)
        return np.asarray(curvature * unfaded**2 / 2)

    def curvatures_by_total(self) -> Floats:
        """Weights on the squares of the totals' moves, that cost no more than J's least curvatures.

        A total is J plus all that has faded, so Cauchy and Schwarz bound its square by those of J.
        """
        fading = 1 - self._impact.retention
        own = np.append(self.least_curvatures()[:-1], 0)  # the last total cannot move
        counted = own + fading * np.append(own[:0:-1].cumsum()[::-1], 0)
        share = (own[counted > 0] / counted[counted > 0]).min(initial=1)
        return np.asarray(0.999 * share * own / (1 + fading.cumsum() - fading))
