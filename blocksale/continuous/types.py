"""The bundles of arrays that the interior point's kernels take.

Several orders over the same steps lie end to end, so an order's step t is at `order * steps + t`.
Each step has up to three *variables*, in rows: the curved part of its trade, the flat part if any
order has one, and last the total done.
"""

from typing import NamedTuple

from blocksale.model.arrays import Floats, Ints


class Costs(NamedTuple):
    """The objective. The first five arrays have an entry for each step, the next for each order."""

    net_prices: Floats
    depths: Floats  # c
    temporary_weights: Floats  # k
    risk_weights: Floats  # rho, of the risk that no other order shares
    retention: Floats  # r
    quantities: Floats
    temporary_exponents: Floats
    transients: Floats  # `coefficient`, `exponent` and `initial` of each order's transient impact
    curve_kinds: Ints
    curves: Floats  # `already_sold`, `eta`, `height` and `exponent` of each order's g
    first_cells: Ints  # where each order's table starts among the cells
    cells: Floats  # each one's left end, right end, g at its left end, and slope
    is_even: bool  # whether the permanent impact is that of trades worked evenly
    is_risk_even: bool


class Relaxation(NamedTuple):
    """The problem in real numbers. A trade is `least`, a flat part and a curved part.

    The flat part stands for the trades that are too small to bear a fee, at the best price for a
    share. The curved part pays the temporary impact.
    """

    least: Floats
    most: Floats
    flat: Floats  # the most shares in the flat part
    flat_price: Floats
    low: Floats  # of the totals
    high: Floats  # infinite where N is the only limit
    # For a g that is a table: the cells that each total may lie in. Where there are several, a
    # trade's Bregman divergence is taken to be `least_slope * x ** 2 / 2`.
    first_cell: Ints
    last_cell: Ints
    least_slope: Floats


class Derivatives(NamedTuple):
    """Of the Lagrangian: its gradient, and minus its Hessian."""

    trades: Floats
    shortages: Floats  # N less the sum of each order's trades
    margins: Floats  # what one more share would gain, before its temporary impact and fee
    gradient: Floats  # by each variable
    hessian: Floats  # by each variable twice
    trade_hessian: Floats  # by the whole trade x_t twice
    cross_hessian: Floats  # by x_t and y_{t-1}
    unfaded_hessian: Floats  # by J_t twice


class Factorisation(NamedTuple):
    """What all solves with one Hessian share. `newton.py` defines the symbols."""

    inverse_hessian: Floats  # of each part of a trade
    q: Floats
    gamma: Floats
    p: Floats
    beta: Floats
    d: Floats
    sigma: Floats
    damping: Floats  # 1 / (1 + p sigma)
    drift: Floats  # this and the next two are working memory
    mean: Floats
    alpha: Floats


class Barrier(NamedTuple):
    """The variables' limits: a row for the lower ones, and a row for the upper.

    The rows of the variables lie end to end here, the totals only if some total has a limit. The
    start need not meet those: their slacks are then off by a *residual*, which the steps mend.
    """

    slacks: Floats
    multipliers: Floats
    residuals: Floats
    hessians: Floats  # multiplier / slack
    targets: Floats  # what each multiplier should be at today's slack
    slack_moves: Floats
    multiplier_moves: Floats
    gap_shares: Floats  # one row: the part of the duality gap that each limit is to hold


class System(NamedTuple):
    """Newton's equations, which have the barrier in them, and their solution."""

    hessian: Floats
    gradient: Floats
    moves: Floats  # of the variables
    shadow_moves: Floats


class Iterate(NamedTuple):
    """All that a step reads and writes."""

    costs: Costs
    relaxation: Relaxation
    parts: Floats  # of the trades: a view of their lower slacks
    shadow_prices: Floats
    at: Derivatives
    barrier: Barrier
    system: System
    factorised: Factorisation
