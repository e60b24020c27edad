"""Newton's step for each order by itself, in O(T): a Kalman filter and its smoother.

The step maximises a quadratic in the moves of the trades x, the totals y and the unfaded shares J.
Its Hessian has h for x_t, k for x_t with y_{t-1}, s for y_t and w for J_t. If F_t and E_t are the
multipliers of the recurrences for y and J, then

    x_t = drift_t + q_t (F_t + E_t) - gamma_t y_{t-1}        q = 1 / h, gamma = k / h

and the steps up to t, at their best for those multipliers, give

    y_t = mean_t + p_t (F_t + beta_t E_t)        J_t = alpha_t + beta_t y_t + spread_t E_t

This form adds inverse Hessians. So a trade that a limit holds, whose q is near 0, loses no digits.
"""

from blocksale.compiling import inlined, kernel
from blocksale.continuous.types import Derivatives, Factorisation
from blocksale.model.arrays import Floats

_WEAKEST_PIVOT = 0.2


@inlined
def factorise(at: Derivatives, hessian: Floats, retention: Floats, out: Factorisation) -> None:
    """Where an order's quadratic has no maximum, its negative Hessians of the totals count as 0."""
    for k in range(len(retention)):
        inverse = 0.0
        for part in range(len(out.inverse_hessian)):
            out.inverse_hessian[part, k] = 1 / hessian[part, k]
            inverse += out.inverse_hessian[part, k]
        out.q[k] = inverse / (1 + inverse * at.trade_hessian[k])
        out.gamma[k] = at.cross_hessian[k] * out.q[k]
    steps = len(retention) // len(at.shortages)
    for first in range(0, len(retention), steps):
        for is_clipped in (False, True):
            if _filter(at, hessian[-1], retention, first, first + steps - 1, is_clipped, out):
                break


@inlined
def _filter(
    at: Derivatives,
    total_hessian: Floats,
    retention: Floats,
    first: int,
    last: int,
    is_clipped: bool,
    out: Factorisation,
) -> bool:
    p = out.q[first]
    beta = 1.0
    spread = 0.0
    for k in range(first, last + 1):
        w = at.unfaded_hessian[k]
        d = 1 / (1 + w * spread) if w else 1.0
        out.p[k] = p
        out.beta[k] = beta
        out.d[k] = d
        if k == last:
            break
        s = total_hessian[k] - at.cross_hessian[k + 1] * out.gamma[k + 1]
        out.sigma[k] = (max(s, 0.0) if is_clipped else s) + beta * beta * d * w
        out.damping[k] = 1 / (1 + p * out.sigma[k])
        before = p * out.damping[k]
        q = out.q[k + 1]
        passed = 1 - out.gamma[k + 1]
        if before < 0 and q > (_WEAKEST_PIVOT - 1) * passed * passed * before:
            return False
        p = passed * passed * before + q
        if at.unfaded_hessian[last]:
            faded = 1 - retention[k] * d * beta
            share = faded * before / p
            spread = retention[k] ** 2 * d * spread + faded * share * q
            beta = 1 - passed * share
    return True


@kernel
def solve(
    at: Derivatives,
    retention: Floats,
    factors: Factorisation,
    gradient: Floats,
    shortages: Floats,
    moves: Floats,
    shadow_moves: Floats,
) -> float:
    """Set each variable's move, so that each order's trades rise by its shortage, and F.

    Returns the square of Newton's decrement, in the trades and the unfaded shares.
    """
    steps = len(retention) // len(shortages)
    decrement = 0.0
    for order in range(len(shortages)):
        first = max(order * steps, 0)  # this spares Numba's tests for a negative index
        last = first + steps - 1
        _forward(at, retention, factors, gradient, first, last)
        _backward(at, retention, factors, gradient, shortages[order], first, last, shadow_moves)
        decrement += _set_moves(at, retention, factors, gradient, first, last, moves)
    return decrement


@inlined
def _forward(
    at: Derivatives, retention: Floats, f: Factorisation, gradient: Floats, first: int, last: int
) -> None:
    total = len(gradient) - 1
    for k in range(first, last + 1):
        if total == 1:
            f.drift[k] = f.q[k] * gradient[0, k]
        else:
            curved = f.inverse_hessian[0, k]
            flat = f.inverse_hessian[1, k]
            f.drift[k] = (
                f.q[k] * (curved * gradient[0, k] + flat * gradient[1, k]) / (curved + flat)
            )
    is_fading = at.unfaded_hessian[last] != 0  # whether the order has transient impact
    mean = f.drift[first]
    alpha = 0.0
    for k in range(first, last):
        f.mean[k] = mean
        pull = gradient[total, k] - at.cross_hessian[k + 1] * f.drift[k + 1]
        if is_fading:
            pull -= f.beta[k] * f.d[k] * at.unfaded_hessian[k] * alpha
        before = (mean + f.p[k] * pull) * f.damping[k]
        mean = (1 - f.gamma[k + 1]) * before + f.drift[k + 1]
        if is_fading:
            f.alpha[k] = alpha
            retained = retention[k] * f.d[k]
            alpha = retained * alpha - (1 - retained * f.beta[k]) * before
            alpha += (1 - f.beta[k + 1]) * mean
    f.mean[last] = mean
    f.alpha[last] = alpha


@inlined
def _backward(
    at: Derivatives,
    retention: Floats,
    f: Factorisation,
    gradient: Floats,
    shortage: float,
    first: int,
    last: int,
    shadow_moves: Floats,
) -> None:
    """Leaves `drift + q (F + E)` in `drift`."""
    total = len(gradient) - 1
    by_unfaded = -f.d[last] * at.unfaded_hessian[last] * (f.alpha[last] + f.beta[last] * shortage)
    by_total = (shortage - f.mean[last]) / f.p[last] - f.beta[last] * by_unfaded
    for k in range(last, first, -1):
        shadow_moves[k] = by_total
        f.drift[k] += f.q[k] * (by_total + by_unfaded)
        j = k - 1
        pull = gradient[total, j] - f.sigma[j] * f.mean[j] + by_total
        if at.cross_hessian[k]:
            pull -= at.cross_hessian[k] * f.drift[k]
        if at.unfaded_hessian[last]:
            w = at.unfaded_hessian[j]
            at_no_move = f.d[j] * (retention[j] * by_unfaded - w * f.alpha[j])
            both = (pull + f.beta[j] * at_no_move) * f.damping[j]
            by_unfaded = at_no_move - f.d[j] * w * f.beta[j] * (f.mean[j] + f.p[j] * both)
            by_total = both - f.beta[j] * by_unfaded
        else:
            by_total = pull * f.damping[j]
    shadow_moves[first] = by_total
    f.drift[first] += f.q[first] * (by_total + by_unfaded)


@inlined
def _set_moves(
    at: Derivatives,
    retention: Floats,
    f: Factorisation,
    gradient: Floats,
    first: int,
    last: int,
    moves: Floats,
) -> float:
    total = len(gradient) - 1
    done = 0.0
    unfaded = 0.0
    decrement = 0.0
    for k in range(first, last + 1):
        trade = f.drift[k] - f.gamma[k] * done
        done += trade
        unfaded += trade
        moves[total, k] = done
        if total == 1:
            moves[0, k] = trade
        else:
            curved = f.inverse_hessian[0, k]
            flat = f.inverse_hessian[1, k]
            lead = gradient[0, k] - gradient[1, k]
            moves[0, k] = (trade + flat * lead) * curved / (curved + flat)
            moves[1, k] = (trade - curved * lead) * flat / (curved + flat)
        of_trade = at.hessian[0, k] * moves[0, k] ** 2 + at.trade_hessian[k] * trade**2
        decrement += of_trade + at.unfaded_hessian[k] * unfaded**2
        unfaded *= retention[k]
    return decrement
