"""Laying orders end to end, for the interior point's kernels."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from blocksale.continuous.types import Costs
from blocksale.model.arrays import Floats, end_to_end
from blocksale.model.problem import Problem
from blocksale.model.shapes import Shape
from blocksale.model.terms import EvenPriceRisk


def costs_of(orders: Sequence[Problem], shapes: Sequence[Shape], risk_weights: Floats) -> Costs:
    """`risk_weights` has a row for each order."""
    transients = [order.transient for order in orders]
    none_retained = np.zeros(orders[0].steps)
    curves = [order.curve for order in orders]
    return Costs(
        net_prices=end_to_end([order.net_prices for order in orders]),
        depths=end_to_end([order.depths for order in orders]),
        temporary_weights=end_to_end([order.temporary.weights for order in orders]),
        risk_weights=risk_weights.ravel(),
        retention=end_to_end([t.retention if t else none_retained for t in transients]),
        quantities=np.array([order.quantity for order in orders], float),
        temporary_exponents=np.array([order.temporary.exponent for order in orders], float),
        transients=np.array(
            [(t.coefficient, t.exponent, t.initial) if t else (0, 1, 0) for t in transients], float
        ),
        curve_kinds=np.array([curve.kind for curve in curves]),
        curves=np.array([(g.already_sold, g.eta, g.height, g.exponent) for g in curves], float),
        first_cells=np.array([0, *accumulate(len(shape.cells) for shape in shapes)]),
        cells=end_to_end([shape.cells for shape in shapes]),
        is_even=orders[0].is_even,
        is_risk_even=any(isinstance(order.price_risk, EvenPriceRisk) for order in orders),
    )
