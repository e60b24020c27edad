"""The interior point's first iterate."""

from blocksale.compiling import inlined, kernel
from blocksale.continuous.derivatives import differentiate, power
from blocksale.continuous.types import Barrier, Costs, Relaxation
from blocksale.continuous.workspace import Workspace, iterate_in
from blocksale.model.arrays import Floats

_LEEWAY = 0.05  # shares past a total's limit, so that there is always an interior
_WIDEST_RATIO = 30.0  # of a first trade to the mean, either way


@kernel
def start_variables(work: Workspace) -> None:
    it = iterate_in(work)
    _start_slacks(it.costs, it.relaxation, len(it.parts), it.barrier)
    differentiate(it.costs, it.relaxation, it.parts, it.shadow_prices, it.at)


@inlined
def _start_slacks(costs: Costs, relaxation: Relaxation, parts: int, barrier: Barrier) -> None:
    """Trade at one marginal temporary impact, as far as that keeps well within the limits."""
    size = len(costs.net_prices)
    steps = size // len(costs.quantities)
    slacks = barrier.slacks
    for order in range(len(costs.quantities)):
        first = order * steps
        quantity = costs.quantities[order]
        # A fixed trade keeps a sliver, so that it needs no case of its own.
        sliver = min(1e-9 * quantity, _LEEWAY / 10) / steps
        usual = _usual_trade(costs, relaxation, order, steps)
        mean_weight = _mean(costs.temporary_weights, first, steps)
        wished = 0.0
        for k in range(first, first + steps):
            pace = 1.0
            if costs.temporary_weights[k] > 0:
                ratio = min(mean_weight / costs.temporary_weights[k], _WIDEST_RATIO)
                pace = power(ratio, min(1 / costs.temporary_exponents[order], 4.0))
                pace = min(max(pace, 1 / _WIDEST_RATIO), _WIDEST_RATIO)
            curved = relaxation.most[k] - relaxation.least[k] - relaxation.flat[k]
            for part in range(parts):
                j = part * size + k
                slacks[1, j] = max(relaxation.flat[k] if part else curved, sliver)
                slacks[0, j] = min(pace * usual, slacks[1, j] / 0.7)
                wished += slacks[0, j]
        done = 0.0
        for k in range(first, first + steps):
            done += relaxation.least[k]
            for j in range(k, parts * size, size):
                slacks[0, j] = min(slacks[0, j] * usual * steps / wished, 0.7 * slacks[1, j])
                slacks[1, j] -= slacks[0, j]
                done += slacks[0, j]
            if slacks.shape[1] > parts * size:
                is_last = k == first + steps - 1
                _start_total(relaxation, k, is_last, done, quantity, parts * size + k, barrier)


@inlined
def _start_total(
    relaxation: Relaxation,
    k: int,
    is_last: bool,
    done: float,
    quantity: float,
    j: int,
    barrier: Barrier,
) -> None:
    """0 and N hold by themselves. As limits too, they would blur the multipliers."""
    low = relaxation.low[k] - _LEEWAY if relaxation.low[k] > 0 and not is_last else -quantity
    high = min(relaxation.high[k] + _LEEWAY, 2 * quantity)
    barrier.slacks[0, j] = max(done - low, 0.05 * quantity)
    barrier.slacks[1, j] = max(high - done, 0.05 * quantity)
    barrier.residuals[0, j] = done - low - barrier.slacks[0, j]
    barrier.residuals[1, j] = high - done - barrier.slacks[1, j]


@kernel
def start_multipliers(work: Workspace) -> float:
    """The shadow prices leave no gradient by a total, nor by the mean trade, and `at` follows them.

    Each order's multipliers have its own scale, so that a small one settles as well as a large one.
    Returns the duality gap.
    """
    it = iterate_in(work)
    costs, relaxation, at, barrier = it.costs, it.relaxation, it.at, it.barrier
    shadow_prices = it.shadow_prices
    size = len(shadow_prices)
    steps = size // len(costs.quantities)
    total = len(at.gradient) - 1
    gap = 0.0
    for order in range(len(costs.quantities)):
        first = order * steps
        later = 0.0
        for k in range(first + steps - 1, first - 1, -1):
            later += at.gradient[total, k]
            at.gradient[total, k] = 0.0
            shadow_prices[k] = later
        level = _mean(shadow_prices, first, steps) + _mean(at.gradient[0], first, steps)
        worth = 0.0
        for k in range(first, first + steps):
            shadow_prices[k] -= level
            at.margins[k] += shadow_prices[k]
            for part in range(total):
                at.gradient[part, k] += shadow_prices[k]
            worth += abs(at.gradient[0, k]) + 1e-9 * abs(costs.net_prices[k])
        product = worth / steps * _usual_trade(costs, relaxation, order, steps)
        for row in range(0, len(barrier.gap_shares), size):
            for j in range(row + first, row + first + steps):
                barrier.multipliers[0, j] = product / barrier.slacks[0, j]
                barrier.multipliers[1, j] = product / barrier.slacks[1, j]
                barrier.gap_shares[j] = product
            gap += 2 * steps * product
    for j in range(len(barrier.gap_shares)):
        barrier.gap_shares[j] /= gap
    return gap


@inlined
def _usual_trade(costs: Costs, relaxation: Relaxation, order: int, steps: int) -> float:
    """Over the least."""
    even = costs.quantities[order] / steps
    floor = min(1e-9 * even, _LEEWAY / 10 / steps) / steps
    return float(max(even - _mean(relaxation.least, order * steps, steps), floor))


@inlined
def _mean(values: Floats, first: int, count: int) -> float:
    total = 0.0
    for k in range(first, first + count):
        total += values[k]
    return total / count
