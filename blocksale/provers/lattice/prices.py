"""What each move on a lattice pays, so that no schedule pays less than its rounded paths' mean.

A trade rounds to one of the two lattice trades beside it, and keeps its mean. So any costs serve
whose straight-line interpolation is at most the real cost. docs/method.md has the proof.
"""

import numpy as np

from blocksale.model.arrays import Flags, Floats, Ints
from blocksale.model.corridor import Corridor
from blocksale.model.curve import POWER, TABLE, Curve
from blocksale.model.feasible_trades import FeasibleTrades
from blocksale.model.problem import Problem
from blocksale.model.shapes import on_whole_lots
from blocksale.provers.lattice import even
from blocksale.provers.lattice.kernels.types import Lattice, Moves, Terms

_Listed = tuple[Ints, Floats, float]  # for each step a shift and its cost; its share of the bonus


def terms_of(
    problem: Problem, lattice: Lattice, corridor: Corridor, margins: Floats, dominant: int
) -> Terms:
    """`margins` is what one more share at each step is thought to gain; any values are valid.

    From the step `dominant` on, a path may finish but not rest.
    """
    limits, curve, spacing = problem.limits, problem.curve, lattice.spacing
    prices, depths = problem.net_prices, problem.depths
    if problem.is_even:
        prices, depths = prices - even.price_of_the_constant(problem), np.zeros(problem.steps)
        curve = Curve(POWER, 0.0)
    elif curve.kind == TABLE:
        curve = on_whole_lots(curve, limits.lot, limits.quantity)
    may_finish = corridor.high == limits.quantity
    may_finish[: min(limits.earliest_finish, dominant)] = False
    feasible = FeasibleTrades.of(problem)
    feasible.may_rest[dominant:] = False
    onward = np.append(np.diff(lattice.anchor), 0)
    return Terms(
        prices,
        depths,
        curve,
        problem.temporary.weights,
        float(problem.temporary.exponent),
        float(problem.fees.per_trade),
        problem.risk_weights,
        limits.quantity,
        may_finish,
        float(spacing if spacing > limits.lot else 0),
        moves_of(feasible, onward, spacing, margins),
        moves_of(
            FeasibleTrades.of(problem, odd=True), limits.quantity - lattice.anchor, spacing, margins
        ),
        even_charges=np.zeros(0),
        first_charged=0,
    )


def moves_of(feasible: FeasibleTrades, base: Ints, spacing: int, margins: Floats) -> Moves:
    def below(trades: Ints | int) -> Ints:
        return (trades - base) // spacing

    def above(trades: Ints | int) -> Ints:
        return -((base - trades) // spacing)

    def line(used: Flags, through: Ints, cost: Floats, slope: Floats, last: Ints) -> list[_Listed]:
        """The lattice trades from the one below `through` to `last`, priced on a straight line."""
        listed = []
        for rank in range(int((last - below(through))[used].max(initial=-1)) + 1):
            shift = below(through) + rank
            costs = cost + slope * (base + spacing * shift - through)
            listed.append((shift, np.where(used & (shift <= last), costs, np.inf), float(rank > 0)))
        return listed

    zero = np.zeros_like(base)
    listed = line(feasible.may_rest, zero, np.zeros(len(base)), margins, above(0))
    least, most, low, high = (
        feasible.least,
        np.maximum(feasible.most, 0),
        above(feasible.least),
        below(feasible.most),
    )
    if spacing > feasible.lot:
        # Where nothing parts a rest from the smallest trade, one line through 0 serves for both.
        least = least * ~(feasible.may_rest & ~feasible.has_gap)
        low = above(np.maximum(least, spacing))  # under that, the lowered cost is not convex

        # Past a limit the line takes the margin's slope, so that breaking it gains next to nothing.
        slope = feasible.marginal_cost(least)
        slope = np.where(below(least) < above(least), np.minimum(slope, margins), slope)
        used, last = feasible.may_trade & (below(least) < low), np.minimum(low, above(most))
        listed += line(used, least, feasible.cost(least), slope, last)

        slope = np.maximum(feasible.marginal_cost(most), margins)
        used = feasible.may_trade & (low <= high) & (high < above(most))
        listed += line(used, most, feasible.cost(most), slope, above(most))

    shifts, costs, shares = zip(*listed or [(zero, np.full(len(base), np.inf), 0.0)], strict=True)
    high = np.where(feasible.may_trade, high, low - 1)
    return Moves(base, low, high, np.stack(shifts, 1), np.stack(costs, 1), np.array(shares))
