"""The lattice's row operation: for each target, the most of `values[source] + what the move earns`.

It runs either way. Forward the targets are the points that a step ends on, and backward those that
it starts from. The cost of speed is convex and the price only falls, so once a later source beats
an earlier one, it does at every later target too.
"""

import math

from numpy import uint64  # an unsigned index spares Numba's test for a negative one

from blocksale.kernels import inlined, kernel
from blocksale.kernels.lattice_types import Moves, Row, Terms, Work
from blocksale.model.arrays import Floats, Indexes, Ints

MEMO_SIZE = 1 << 13


@inlined
def lowered_power(trade: float, exponent: float, cell: float) -> float:
    """trade ** (1 + exponent), from the tangent at the middle of the cell that bends more."""
    to_middle = cell / 2 if exponent <= 1 else -cell / 2
    middle = trade - to_middle
    root = math.sqrt(middle) if exponent == 0.5 else math.pow(middle, exponent)
    return root * (middle + (1 + exponent) * to_middle)


@kernel
def best_moves(
    terms: Terms,
    moves: Moves,
    place: tuple[int, int, int],
    starts: Ints,
    ends: Row,
    values: Floats,
    best: Floats,
    choices: Indexes,
    work: Work,
) -> None:
    """Raise `best` where a move beats it. `place` is the step, the spacing and the way, 1 or -1."""
    step, spacing, way = place
    sources, targets = (starts, ends.points) if way > 0 else (ends.points, starts)
    base, weight, exponent = moves.base[step], terms.speed_weights[step], terms.speed_exponent
    prices, bonus, cell = ends.prices, ends.bonus, terms.cell
    memo_trades, memo_powers = work.memo_trades, work.memo_powers
    leaders, leads_from, leads_until = work.leaders, work.leads_from, work.leads_until

    def earns(source: int, target: int) -> float:
        shift = way * (targets[uint64(target)] - sources[uint64(source)])
        trade, end = base + spacing * shift, uint64(target if way > 0 else source)
        slot = uint64(shift & (MEMO_SIZE - 1))
        if weight > 0 and memo_trades[slot] != trade:
            memo_trades[slot], memo_powers[slot] = trade, lowered_power(trade, exponent, cell)
        return float(prices[end] * trade + bonus[end] - weight * memo_powers[slot])

    def beats(later: int, earlier: int, target: int) -> bool:
        lead = values[uint64(later)] - values[uint64(earlier)]
        return bool(lead >= earns(earlier, target) - earns(later, target))

    nearest, farthest = moves.low[step], moves.high[step]
    if way < 0:
        nearest, farthest = -farthest, -nearest
    count, top, first, stop = len(targets), -1, 0, 0
    for source in range(len(sources) if nearest <= farthest else 0):
        if values[source] == -math.inf:
            continue
        while first < count and targets[uint64(first)] < sources[source] + nearest:
            first += 1
        while stop < count and targets[uint64(stop)] <= sources[source] + farthest:
            stop += 1
        if first >= stop:
            continue
        # The source takes over at a target after `lost`, and no later than at `won`.
        lost, won = first - 1, first
        while top >= 0:
            rival, begin = leaders[uint64(top)], leads_from[uint64(top)]
            if begin >= first and beats(source, rival, begin):
                top -= 1
                continue
            lost, won, stride = max(begin, first - 1), max(leads_until[uint64(top)], first), 1
            while lost + 1 < won:  # gallop, as it is nearly always the very next target
                probe = min(lost + stride, (lost + won) // 2)
                if beats(source, rival, probe):
                    won = probe
                else:
                    lost, stride = probe, 2 * stride
            break
        if won < stop:
            top += 1
            leaders[uint64(top)], leads_from[uint64(top)] = source, won
            leads_until[uint64(top)] = stop

    for entry in range(top + 1):
        source, until = leaders[entry], leads_until[entry]
        for target in range(
            leads_from[entry], min(until, leads_from[entry + 1]) if entry < top else until
        ):
            total = values[source] + (earns(source, target) - terms.fee)
            if total > best[uint64(target)]:
                best[uint64(target)], choices[uint64(target)] = total, source

    for move in range(moves.costs.shape[1]):
        cost, shift = moves.costs[step, move], moves.shifts[step, move]
        if cost == math.inf or len(sources) == 0 or count == 0:
            continue
        if sources[0] + way * shift > targets[-1] or sources[-1] + way * shift < targets[0]:
            continue
        trade, share, source = float(base + spacing * shift), moves.bonus_shares[move], 0
        for target in range(count):
            wanted = targets[target] - way * shift
            while source < len(sources) - 1 and sources[uint64(source)] < wanted:
                source += 1
            end = uint64(target if way > 0 else source)
            total = values[uint64(source)] + (prices[end] * trade + share * bonus[end] - cost)
            if sources[uint64(source)] == wanted and total > best[target]:
                best[target], choices[target] = total, source
