"""The interior point's memory. It is a few blocks, as a call pays for each array that it takes."""

from typing import NamedTuple, Self

import numpy as np

from blocksale.compiling import inlined
from blocksale.continuous.types import (
    Barrier,
    Costs,
    Derivatives,
    Factorisation,
    Iterate,
    Relaxation,
    System,
)
from blocksale.model.arrays import Floats, has_any


class Workspace(NamedTuple):
    costs: Costs
    relaxation: Relaxation
    by_order: Floats
    by_step: Floats
    by_variable: Floats
    by_limit: Floats

    @classmethod
    def of(cls, costs: Costs, relaxation: Relaxation) -> Self:
        size = len(costs.net_prices)
        parts = 1 + has_any(relaxation.flat)
        has_totals = has_any(relaxation.low) or has_any(relaxation.high < np.inf)
        by_order, by_step = np.zeros(len(costs.quantities)), np.zeros((17 + parts, size))
        by_variable = np.zeros((5, parts + 1, size))
        by_limit = np.zeros((8, 2, (parts + has_totals) * size))
        return cls(costs, relaxation, by_order, by_step, by_variable, by_limit)


@inlined
def iterate_in(work: Workspace) -> Iterate:
    """Views of the blocks."""
    s, v, b = work.by_step, work.by_variable, work.by_limit
    count, size = v.shape[1] - 1, v.shape[2]
    return Iterate(
        costs=work.costs,
        relaxation=work.relaxation,
        parts=b[0, 0, : count * size].reshape(count, size),
        shadow_prices=s[0],
        at=Derivatives(s[1], work.by_order, s[2], v[0], v[1], s[3], s[4], s[5]),
        barrier=Barrier(b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7, 0]),
        system=System(v[2], v[3], v[4], s[6]),
        factorised=Factorisation(
            s[17:], s[7], s[8], s[9], s[10], s[11], s[12], s[13], s[14], s[15], s[16]
        ),
    )
