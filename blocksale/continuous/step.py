"""One step of Mehrotra's method, in the three parts that its two solves divide it into."""

import math

from blocksale.compiling import kernel
from blocksale.continuous import barrier, newton
from blocksale.continuous.derivatives import differentiate
from blocksale.continuous.workspace import Workspace, iterate_in

_TO_THE_BOUNDARY = 0.995, 0.9999  # at first, and as the gap falls quickly


@kernel
def take_steps(
    work: Workspace, count: int, tolerance: float, decrement: float
) -> tuple[float, float]:
    """For orders that share no risk: so many steps, or until `tolerance` is left to gain.

    Returns what `advance` last did, and the last of Newton's decrements.
    """
    it = iterate_in(work)
    _, gradient, moves, shadow_moves = it.system
    at, retention = it.at, it.costs.retention
    system = at, retention, it.factorised, gradient, at.shortages, moves, shadow_moves
    left_to_gain = math.inf
    for _ in range(count):
        gap = set_predictor(work)
        newton.solve(*system)
        aim = set_corrector(work, gap, decrement)
        decrement = newton.solve(*system)
        left_to_gain = advance(work, gap, aim, decrement)
        if not left_to_gain > tolerance:
            break
    return left_to_gain, decrement


@kernel
def set_predictor(work: Workspace) -> float:
    """It aims at a duality gap of 0. Returns today's."""
    it = iterate_in(work)
    gap = barrier.add_hessian(it.barrier, it.at.hessian, it.system.hessian)
    newton.factorise(it.at, it.system.hessian, it.costs.retention, it.factorised)
    barrier.add_gradient(it.barrier, 0.0, 0.0, it.at.gradient, it.system.gradient)
    return gap


@kernel
def set_corrector(work: Workspace, gap: float, last_decrement: float) -> float:
    """Returns the gap that it aims at, which goes by how far the predictor got."""
    it = iterate_in(work)
    primal, dual, predicted = barrier.follow(it.barrier, it.system.moves)
    if not gap > 0 or not math.isfinite(predicted):
        return math.nan
    aim = math.pow(min(predicted / gap, 1.0), 3.0) * gap
    # The barriers must not fade before Newton's steps do, or their inverses lose all digits.
    aim = min(max(aim, 1e-4 * last_decrement), gap)
    barrier.add_gradient(it.barrier, aim, primal * dual, it.at.gradient, it.system.gradient)
    return aim


@kernel
def advance(work: Workspace, gap: float, aim: float, decrement: float) -> float:
    """Returns how much may have been left to gain before the step, or NaN if there is no step."""
    it = iterate_in(work)
    primal, dual, predicted = barrier.follow(it.barrier, it.system.moves)
    if not math.isfinite(aim + predicted):
        return math.nan
    near, nearest = _TO_THE_BOUNDARY
    length = min(primal, dual) * min(max(1 - aim / gap, near), nearest)
    barrier.advance(it.barrier, length, it.shadow_prices, it.system.shadow_moves)
    differentiate(it.costs, it.relaxation, it.parts, it.shadow_prices, it.at)
    return gap + decrement
