"""The model, as arrays: step t sells x_t shares at p_t - c_t * g(x_1 + ... + x_t)."""

from dataclasses import dataclass

import numpy as np

from blocksale.model.arrays import Floats, Ints
from blocksale.model.curve import Curve
from blocksale.model.limits import Limits


@dataclass(frozen=True, eq=False)
class Problem:
    prices: Floats  # p
    depths: Floats  # c: how far each price falls as g goes to 1
    beta: float | None  # c / p, unless floors set c
    curve: Curve
    limits: Limits
    volumes: Floats | None

    @property
    def steps(self) -> int:
        return len(self.prices)

    @property
    def quantity(self) -> int:
        return self.limits.quantity

    def execution_prices(self, schedule: Ints) -> Floats:
        return self.prices - self.depths * self.curve.at(np.cumsum(schedule))

    def proceeds(self, schedule: Ints) -> float:
        return float(np.sum(self.execution_prices(schedule) * schedule))
