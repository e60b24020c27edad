"""The dominance rule: where waiting cannot pay.

If each step from some step on is as good as the next in every way, a rest there can swap places
with the next trade at no loss. So some best schedule trades at each of them until it is done. That
leaves one of the many schedules that tie on flat prices when a fee makes most steps rest.
"""

import numpy as np

from blocksale.model.arrays import Ints
from blocksale.model.limits.rules import MinTrade
from blocksale.model.problem import Problem
from blocksale.model.support import MILESTONES, PAPER_MODEL
from blocksale.model.terms import EvenPermanentImpact, Fees, PriceRisk, TemporaryImpact

# Each of these is either compared below, or never worse for an earlier trade.
SUPPORTS = PAPER_MODEL | MILESTONES | {TemporaryImpact, Fees, PriceRisk, MinTrade}
SUPPORTS |= {EvenPermanentImpact}


def first_dominant_step(problem: Problem) -> int:
    """From this step on, a best schedule need not rest. It is the last step at the latest."""
    if not problem.is_within(SUPPORTS):
        return problem.steps - 1
    limits, prices, depths = problem.limits, problem.net_prices, problem.depths
    last_prices = prices - depths * problem.final_g
    is_same = (np.diff(prices) == 0) & (np.diff(depths) == 0)
    rounding = 1e-14 * (np.abs(prices) + np.abs(last_prices))[1:]
    is_as_good = is_same | ((np.diff(prices) <= 0) & (np.diff(last_prices) < -rounding))
    is_as_good &= np.diff(problem.temporary.weights) >= 0
    is_as_good &= np.diff(np.minimum(limits.most, limits.quantity)) <= 0
    is_as_good &= (limits.least[1:] == 0) & (limits.max_done[:-1] >= limits.quantity)
    return int(np.flatnonzero(~is_as_good).max(initial=-1)) + 1


def without_rests(schedule: Ints, first: int) -> Ints:
    """The same trades, with no rest between those from step `first` on."""
    later = schedule[first:]
    return np.concatenate((schedule[:first], later[later > 0], later[later == 0]))
