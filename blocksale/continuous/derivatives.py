"""The derivatives of the objective, with one function for each cost.

Each adds to the gradient by a trade, which is `margins`, and by a total, which is the last row of
`gradient`, and to minus the Hessian.
"""

import math

from blocksale.compiling import inlined
from blocksale.continuous.types import Costs, Derivatives, Relaxation
from blocksale.model.arrays import Floats
from blocksale.model.curve import ARCTAN, RATIONAL, SQRT, TABLE


@inlined
def differentiate(
    costs: Costs, relaxation: Relaxation, parts: Floats, shadow_prices: Floats, out: Derivatives
) -> None:
    """At the trades made of `parts`. A shadow price is the multiplier of y_t = y_{t-1} + x_t."""
    steps = len(shadow_prices) // len(costs.quantities)
    total = len(parts)
    for k in range(len(shadow_prices)):
        out.trades[k] = relaxation.least[k] + parts[0, k] + (parts[1, k] if total == 2 else 0.0)
        out.margins[k] = costs.net_prices[k] + shadow_prices[k]
        out.gradient[total, k] = -shadow_prices[k]
        out.hessian[total, k] = 0.0
    for order in range(len(costs.quantities)):
        first = max(order * steps, 0)  # this spares Numba's tests for a negative index
        stop = first + steps
        for k in range(first, stop - 1):
            out.gradient[total, k] += shadow_prices[k + 1]
        _add_permanent_impact(costs, relaxation, order, first, stop, out)
        _add_risk(costs, order, first, stop, out)
        if costs.transients[order, 0] > 0:
            _add_transient_impact(costs, order, first, stop, out)
        _set_parts(costs, relaxation, parts, order, first, stop, out)


@inlined
def _add_permanent_impact(
    costs: Costs, relaxation: Relaxation, order: int, first: int, stop: int, out: Derivatives
) -> None:
    """Either the sum of c g(y) x, or that of (c_t - c_{t+1}) G(y) and a quadratic in x."""
    total = len(out.gradient) - 1
    done = 0.0
    cell = 0
    for k in range(first, stop):
        trade = out.trades[k]
        depth = costs.depths[k]
        done += trade
        is_integral = costs.is_even
        if costs.curve_kinds[order] == TABLE:
            cell = max(cell, relaxation.first_cell[k])
            at = costs.first_cells[order]
            while cell < relaxation.last_cell[k] and done > costs.cells[at + cell, 1]:
                cell += 1
            slope = costs.cells[at + cell, 3]
            g = costs.cells[at + cell, 2] + slope * (done - costs.cells[at + cell, 0])
            curvature = 0.0
            is_integral |= relaxation.first_cell[k] < relaxation.last_cell[k]
        else:
            g, slope, curvature = _smooth_curve(costs, order, done)
        if is_integral:
            rise = costs.depths[k + 1] - depth if k + 1 < stop else 0.0
            out.trade_hessian[k] = depth * relaxation.least_slope[k]
            out.margins[k] -= out.trade_hessian[k] * trade
            out.gradient[total, k] += rise * g
            out.hessian[total, k] -= rise * slope if costs.is_even else 0.0
        else:  # the mixed term is split by 2 dx dy = dx^2 + dy_t^2 - dy_{t-1}^2
            out.trade_hessian[k] = depth * slope
            out.margins[k] -= depth * g
            out.gradient[total, k] -= depth * slope * trade
            out.hessian[total, k] += depth * (slope + curvature * trade)
            if k > first:
                out.hessian[total, k - 1] -= depth * slope
    out.shortages[order] = costs.quantities[order] - done


@inlined
def _smooth_curve(costs: Costs, order: int, done: float) -> tuple[float, float, float]:
    """g and its first two derivatives."""
    kind = costs.curve_kinds[order]
    eta = costs.curves[order, 1]
    z = eta * (costs.curves[order, 0] + done)
    if kind == RATIONAL:
        slope = eta / (1 + z) ** 2
        return z / (1 + z), slope, -2 * eta * slope / (1 + z)
    if kind == SQRT:
        root = math.sqrt(1 + z)
        slope = eta / (root * (1 + root) ** 2)
        growth = -eta * (1 + 3 * root) / (2 * (1 + z) * (1 + root))
        return z / (1 + root) ** 2, slope, slope * growth
    if kind == ARCTAN:
        slope = 2 / math.pi * eta / (1 + z * z)
        return 2 / math.pi * math.atan(z), slope, -2 * eta * z * slope / (1 + z * z)
    exponent = costs.curves[order, 3]
    g = costs.curves[order, 2] * power(z, exponent)
    per_share = eta / z
    slope = exponent * g * per_share
    return g, slope, (exponent - 1) * slope * per_share


@inlined
def _add_risk(costs: Costs, order: int, first: int, stop: int, out: Derivatives) -> None:
    """With a shares left before x: rho (a - x)^2, or evenly rho (a^2 - a x + x^2 / 3)."""
    total = len(out.gradient) - 1
    left = costs.quantities[order]
    for k in range(first, stop):
        trade = out.trades[k]
        rho = costs.risk_weights[k]
        if costs.is_risk_even:
            out.margins[k] += rho * (left - 2 / 3 * trade)
            out.trade_hessian[k] += 2 / 3 * rho
            out.cross_hessian[k] = rho
            if k > first:
                out.gradient[total, k - 1] += rho * (2 * left - trade)
                out.hessian[total, k - 1] += 2 * rho
        else:
            out.gradient[total, k] += 2 * rho * (left - trade)
            out.hessian[total, k] += 2 * rho
        left -= trade


@inlined
def _add_transient_impact(
    costs: Costs, order: int, first: int, stop: int, out: Derivatives
) -> None:
    """The sum of C (1 - r^(1 + e)) J^(1 + e) / (1 + e). A trade raises its own J and all later."""
    coefficient = costs.transients[order, 0]
    exponent = costs.transients[order, 1]
    unfaded = costs.transients[order, 2]
    for k in range(first, stop):
        unfaded += out.trades[k]
        out.unfaded_hessian[k] = unfaded  # until the next loop
        unfaded *= costs.retention[k]
    marginal_cost = 0.0
    retention = 0.0
    fading = 1.0
    for k in range(stop - 1, first - 1, -1):
        if costs.retention[k] != retention:
            retention = costs.retention[k]
            fading = 1 - retention * power(retention, exponent)
        unfaded = out.unfaded_hessian[k]
        slope = coefficient * fading * power(unfaded, exponent)
        marginal_cost = slope + retention * marginal_cost
        out.margins[k] -= marginal_cost
        out.unfaded_hessian[k] = exponent * slope / unfaded


@inlined
def _set_parts(
    costs: Costs,
    relaxation: Relaxation,
    parts: Floats,
    order: int,
    first: int,
    stop: int,
    out: Derivatives,
) -> None:
    """The curved part pays k x^(1 + a), as if the flat part were full. That pays its price."""
    exponent = costs.temporary_exponents[order]
    for k in range(first, stop):
        size = relaxation.least[k] + relaxation.flat[k] + parts[0, k]
        marginal_cost = (1 + exponent) * costs.temporary_weights[k] * power(size, exponent)
        out.gradient[0, k] = out.margins[k] - marginal_cost
        out.hessian[0, k] = exponent * marginal_cost / size
        if len(parts) == 2:
            out.gradient[1, k] = out.margins[k] - relaxation.flat_price[k]
            out.hessian[1, k] = 0.0


@inlined
def power(base: float, exponent: float) -> float:
    """The usual exponents are several times quicker than `pow`."""
    if exponent == 0.5:
        return math.sqrt(base)
    if exponent == 1:
        return base
    return base * base if exponent == 2 else math.pow(base, exponent)
