"""The bundles of arrays that the lattice's kernels take. Amounts are in shares."""

from typing import NamedTuple

from blocksale.model.arrays import Flags, Floats, Indexes, Ints
from blocksale.model.curve import Curve


class Lattice(NamedTuple):
    """Row t has the states `anchor[t] + spacing * j` before step t, for j in some runs."""

    spacing: int
    anchor: Ints
    run_at: Ints  # row t has the runs `run_at[t] : run_at[t + 1]`
    run_first: Ints
    run_stop: Ints
    row_at: Ints  # how many states the rows before each one have, and then all of them


class Moves(NamedTuple):
    """What a step pays for raising j by k, which is the trade `base + spacing * k`.

    From `low` to `high` it pays the fee and the temporary impact. The few other moves lie next
    to a limit, and are listed.
    """

    base: Ints
    low: Ints
    high: Ints
    shifts: Ints  # for each step, the k of its listed moves
    costs: Floats  # infinite where there is none
    bonus_shares: Floats  # for each column of those, 1 if it earns the bonus, else 0


class Terms(NamedTuple):
    prices: Floats
    depths: Floats
    curve: Curve
    temporary_weights: Floats
    temporary_exponent: float
    fee: float
    risk_weights: Floats
    quantity: int
    may_finish: Flags
    cell: float  # the spacing, or 0 if no schedule can lie between two points
    onward: Moves  # to the next row
    finishing: Moves  # to the whole block, which is the one point j = 0
    even_charges: Floats  # empty, or for the states of the rows at hand
    first_charged: int  # the first of those states


class Row(NamedTuple):
    """The points that a step ends on."""

    points: Ints  # j
    prices: Floats  # p - c h
    bonus: Floats
    charges: Floats  # for risk


class Work(NamedTuple):
    """Working memory. All but the memo are as long as the widest row."""

    starts: Ints
    ends: Row
    leaders: Indexes  # the envelope: its sources, and the targets from and until which each leads
    leads_from: Indexes
    leads_until: Indexes
    choices: Indexes
    first_earnings: Floats  # of each leader, at the first target where it leads
    memo_trades: Ints  # a trade, and its power beside it: an entry cannot go stale
    memo_powers: Floats
