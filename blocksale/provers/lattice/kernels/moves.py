"""The lattice's row operation: for each target, the most of `values[source] + what the move earns`.

It runs either way. Forward the targets are the points that a step ends on, and backward those that
it starts from. The temporary impact is convex and the price only falls, so once a later source
beats an earlier one, it does at every later target too.
"""

import math
from typing import NamedTuple

from numpy import uint64  # an unsigned index spares Numba's test for a negative one

from blocksale.compiling import inlined, kernel
from blocksale.model.arrays import Floats, Indexes, Ints
from blocksale.provers.lattice.kernels.types import Moves, Row, Terms, Work

MEMO_SIZE = 1 << 13


class _Pairs(NamedTuple):
    """The moves of one step: a move from j to j + k trades `base + spacing * k`."""

    sources: Ints
    targets: Ints
    values: Floats  # of the sources
    ends: Row
    way: int
    base: int
    spacing: int
    weight: float
    exponent: float
    cell: float
    work: Work


@inlined
def _lowered_power(trade: float, exponent: float, cell: float) -> float:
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
    if len(sources) == 0 or len(targets) == 0:
        return
    speed = terms.temporary_weights[step], terms.temporary_exponent, terms.cell
    pairs = _Pairs(sources, targets, values, ends, way, moves.base[step], spacing, *speed, work)

    if moves.low[step] <= moves.high[step]:
        low, high = way * moves.low[step], way * moves.high[step]
        size = _find_leaders(pairs, min(low, high), max(low, high))
        _follow_leaders(pairs, size, terms.fee, best, choices)
    for move in range(moves.costs.shape[1]):
        cost, shift = moves.costs[step, move], moves.shifts[step, move]
        if cost < math.inf:
            _try_shift(pairs, shift, cost, moves.bonus_shares[move], best, choices)


@inlined
def _earns(pairs: _Pairs, source: int, target: int) -> float:
    """By a trade from the convex table, before its fee."""
    shift = pairs.way * (pairs.targets[uint64(target)] - pairs.sources[uint64(source)])
    trade, slot = pairs.base + pairs.spacing * shift, uint64(shift & (MEMO_SIZE - 1))
    trades, powers = pairs.work.memo_trades, pairs.work.memo_powers
    if pairs.weight > 0 and trades[slot] != trade:
        trades[slot], powers[slot] = trade, _lowered_power(trade, pairs.exponent, pairs.cell)
    end = uint64(target if pairs.way > 0 else source)
    return float(
        pairs.ends.prices[end] * trade + pairs.ends.bonus[end] - pairs.weight * powers[slot]
    )


@inlined
def _find_leaders(pairs: _Pairs, nearest: int, farthest: int) -> int:
    """List the sources that are the best for some target, each with the first such target."""
    sources, targets, values, work = pairs.sources, pairs.targets, pairs.values, pairs.work
    top, first, stop = -1, 0, 0
    for source in range(len(sources)):
        if values[source] == -math.inf:
            continue
        while first < len(targets) and targets[uint64(first)] < sources[source] + nearest:
            first += 1
        while stop < len(targets) and targets[uint64(stop)] <= sources[source] + farthest:
            stop += 1
        won, earned = first, math.nan
        while top >= 0 and first < stop:
            rival, begin = work.leaders[uint64(top)], work.leads_from[uint64(top)]
            lead = values[source] - values[uint64(rival)]
            if begin >= first and lead >= work.first_earnings[uint64(top)] - _earns(
                pairs, source, begin
            ):
                top -= 1
                continue
            beyond = max(work.leads_until[uint64(top)], first)
            won, earned = _takeover(pairs, source, rival, max(begin, first - 1), beyond)
            break
        if won < stop:
            top += 1
            entry = uint64(top)
            work.leaders[entry], work.leads_from[entry], work.leads_until[entry] = source, won, stop
            work.first_earnings[entry] = (
                _earns(pairs, source, won) if math.isnan(earned) else earned
            )
    return top + 1


@inlined
def _takeover(pairs: _Pairs, source: int, rival: int, lost: int, won: int) -> tuple[int, float]:
    """The first target after `lost` where a source beats its rival, who cannot reach `won`.

    That is nearly always the very next one, or else often none, so those two are tried first.
    Also gives what the source earns there, or NaN if that was not worked out.
    """
    lead, earned = pairs.values[uint64(source)] - pairs.values[uint64(rival)], math.nan
    probe, stride = lost + 1, 0
    while lost + 1 < won:
        mine = _earns(pairs, source, probe)
        if lead >= _earns(pairs, rival, probe) - mine:
            won, earned = probe, mine
        else:
            lost = probe
        probe = min(lost + stride, (lost + won) // 2) if stride else won - 1
        stride = max(2 * stride, 1)
    return won, earned


@inlined
def _follow_leaders(pairs: _Pairs, size: int, fee: float, best: Floats, choices: Indexes) -> None:
    work = pairs.work
    for entry in range(size):
        source, begin, until = work.leaders[entry], work.leads_from[entry], work.leads_until[entry]
        until = min(until, work.leads_from[entry + 1]) if entry + 1 < size else until
        for target in range(begin, until):
            earned = (
                work.first_earnings[entry] if target == begin else _earns(pairs, source, target)
            )
            total = pairs.values[uint64(source)] + (earned - fee)
            if total > best[uint64(target)]:
                best[uint64(target)], choices[uint64(target)] = total, source


@inlined
def _try_shift(
    pairs: _Pairs, shift: int, cost: float, bonus_share: float, best: Floats, choices: Indexes
) -> None:
    """One listed move, from every source."""
    sources, targets, ends, offset = pairs.sources, pairs.targets, pairs.ends, pairs.way * shift
    if sources[0] + offset > targets[-1] or sources[-1] + offset < targets[0]:
        return
    trade, source = float(pairs.base + pairs.spacing * shift), 0
    for target in range(len(targets)):
        while source < len(sources) - 1 and sources[uint64(source)] + offset < targets[target]:
            source += 1
        end = uint64(target if pairs.way > 0 else source)
        earned = ends.prices[end] * trade + bonus_share * ends.bonus[end] - cost
        total = pairs.values[uint64(source)] + earned
        if sources[uint64(source)] + offset == targets[target] and total > best[target]:
            best[target], choices[target] = total, source
