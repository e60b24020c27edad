"""The paper's local search: always the best shift of shares between two neighbouring steps.

A shift moves one y_t, which changes only three pairs' gains. A tournament tree holds the best.
"""

from typing import NamedTuple

from blocksale.compiling import inlined, kernel
from blocksale.model.arrays import Floats, Ints
from blocksale.model.curve_kernels import penalty_at
from blocksale.provers.graded.kernels.types import Market

# Gains below the rounding error of a trade's value are noise, and could make the search cycle.
_NOISE = 2e-15


class Shifts(NamedTuple):
    size: int  # in lots
    sold: Ints  # y_0 = 0, ..., y_T = N, in shares
    penalties: Floats  # for each t, g at y_t shifted down, unshifted and shifted up
    directions: Ints  # for each t, its better shift: -1 or 1
    gains: Floats  # the tree: node n holds the best of 2n and 2n + 1; y_t is leaf `leaves + t`
    winners: Ints


@inlined
def _shifted(market: Market, shifts: Shifts, t: int, direction: int) -> int:
    sold = shifts.sold[t]
    if sold == market.quantity and direction < 0:
        sold += -sold % market.lot  # the odd remainder counts as one lot
    return int(min(max(sold + direction * shifts.size * market.lot, 0), market.quantity))


@inlined
def _score(market: Market, shifts: Shifts, t: int) -> None:
    sold, g = shifts.sold, shifts.penalties
    price, depth = market.prices[t - 1], market.depths[t - 1]
    next_price = market.prices[t] - market.depths[t] * g[t + 1, 1]
    next_size = max(abs(market.prices[t]), abs(next_price))
    best = 0.0
    for direction in (1, -1):
        moved = _shifted(market, shifts, t, direction)
        trade, next_trade = moved - sold[t - 1], sold[t + 1] - moved
        if (
            abs(moved - sold[t]) > (shifts.size - 1) * market.lot
            and market.least[t - 1] <= trade <= market.most[t - 1]
            and market.least[t] <= next_trade <= market.most[t]
        ):
            change = moved - sold[t]
            slip = depth * (g[t, 1 + direction] - g[t, 1]) * (sold[t] - sold[t - 1])
            gain = change * (price - depth * g[t, 1 + direction] - next_price) - slip
            size = abs(price) + depth * g[t, 1 + direction] + next_size
            noise = _NOISE * (abs(change) * size + abs(slip))
            if gain > max(best, noise):
                best, shifts.directions[t] = gain, direction
    shifts.gains[len(shifts.gains) // 2 + t] = best


@inlined
def _replay(shifts: Shifts, first: int, last: int) -> None:
    """Bring the tree above the leaves `first` to `last` up to date. Ties go to the earlier."""
    gains, winners = shifts.gains, shifts.winners
    low, high = (len(gains) // 2 + first) // 2, (len(gains) // 2 + last) // 2
    while low >= 1:
        for node in range(low, high + 1):
            child = 2 * node + (gains[2 * node + 1] > gains[2 * node])
            gains[node], winners[node] = gains[child], winners[child]
        low, high = low // 2, high // 2


@inlined
def _evaluate(market: Market, shifts: Shifts, t: int, direction: int) -> None:
    moved = _shifted(market, shifts, t, direction)
    shifts.penalties[t, 1 + direction] = penalty_at(market.curve, float(moved))


@kernel
def shift_while_gaining(market: Market, shifts: Shifts, moves: int) -> bool:
    """Make up to `moves` best shifts, and say whether none is left that gains."""
    steps, g = len(market.prices), shifts.penalties
    for t in range(1, steps + 1):
        for direction in (-1, 0, 1):
            _evaluate(market, shifts, t, direction)
    for t in range(1, steps):
        _score(market, shifts, t)
    _replay(shifts, 0, steps - 1)

    for _ in range(moves):
        if shifts.gains[1] <= 0:
            return True
        t = shifts.winners[1]
        direction = shifts.directions[t]
        shifts.sold[t] = _shifted(market, shifts, t, direction)
        g[t, 1 - direction], g[t, 1] = g[t, 1], g[t, 1 + direction]
        _evaluate(market, shifts, t, direction)
        first, last = max(t - 1, 1), min(t + 1, steps - 1)
        for neighbour in range(first, last + 1):
            _score(market, shifts, neighbour)
        _replay(shifts, first, last)
    return False
