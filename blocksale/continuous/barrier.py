"""The barrier's part of a primal-dual step. Each limit has a slack s and a multiplier z."""

from blocksale.compiling import inlined
from blocksale.continuous.types import Barrier
from blocksale.model.arrays import Floats


@inlined
def add_hessian(barrier: Barrier, hessian: Floats, out: Floats) -> float:
    """Returns the duality gap, which is the sum of s z."""
    hessian, out = hessian.reshape(-1), out.reshape(-1)
    s, z, hessians = barrier.slacks, barrier.multipliers, barrier.hessians
    for side in range(2):
        for j in range(s.shape[1]):
            hessians[side, j] = z[side, j] / s[side, j]
    for j in range(len(out)):
        out[j] = hessian[j]
    gap = 0.0
    for j in range(s.shape[1]):
        out[j] += hessians[0, j] + hessians[1, j]
        gap += s[0, j] * z[0, j] + s[1, j] * z[1, j]
    return gap


@inlined
def add_gradient(
    barrier: Barrier, aim: float, weight: float, gradient: Floats, out: Floats
) -> None:
    """For a step to the duality gap `aim`, less `weight` times the last moves' products."""
    gradient, out = gradient.reshape(-1), out.reshape(-1)
    for j in range(len(out)):
        out[j] = gradient[j]
    for side in range(2):
        sign = 1 - 2 * side
        for j in range(len(barrier.gap_shares)):
            second_order = barrier.slack_moves[side, j] * barrier.multiplier_moves[side, j]
            product = aim * barrier.gap_shares[j] - weight * second_order
            target = product / barrier.slacks[side, j]
            barrier.targets[side, j] = target
            out[j] += sign * (target - barrier.hessians[side, j] * barrier.residuals[side, j])


@inlined
def follow(barrier: Barrier, moves: Floats) -> tuple[float, float, float]:
    """Set the moves of s and z from those of the variables.

    Returns the longest steps, up to 1, that keep each positive, and the duality gap after those.
    """
    moves = moves.reshape(-1)
    s, z = barrier.slacks, barrier.multipliers
    ds, dz = barrier.slack_moves, barrier.multiplier_moves
    primal = 1.0
    dual = 1.0
    for side in range(2):
        sign = 1 - 2 * side
        for j in range(s.shape[1]):
            ds[side, j] = sign * moves[j] + barrier.residuals[side, j]
            aimed_at = barrier.targets[side, j] - barrier.hessians[side, j] * ds[side, j]
            dz[side, j] = aimed_at - z[side, j]
            if s[side, j] + primal * ds[side, j] < 0:
                primal = -s[side, j] / ds[side, j]
            if z[side, j] + dual * dz[side, j] < 0:
                dual = -z[side, j] / dz[side, j]
    gap = 0.0
    for j in range(s.shape[1]):
        lower = (s[0, j] + primal * ds[0, j]) * (z[0, j] + dual * dz[0, j])
        upper = (s[1, j] + primal * ds[1, j]) * (z[1, j] + dual * dz[1, j])
        gap += lower + upper
    return primal, dual, gap


@inlined
def advance(barrier: Barrier, length: float, shadow_prices: Floats, shadow_moves: Floats) -> None:
    for side in range(2):
        for j in range(len(barrier.gap_shares)):
            barrier.slacks[side, j] += length * barrier.slack_moves[side, j]
            barrier.multipliers[side, j] += length * barrier.multiplier_moves[side, j]
            barrier.residuals[side, j] *= 1 - length
    for k in range(len(shadow_prices)):
        shadow_prices[k] += length * shadow_moves[k]
