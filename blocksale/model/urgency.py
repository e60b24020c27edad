"""What an urgency comes to as a risk aversion.

Take the *steady* schedule, which trades at one rate of participation throughout. An urgency sets
lambda so that its charge for risk is a fixed multiple of its temporary cost. Both are taken in
continuous time, so the schedule depends neither on the length of a step nor on the currency.
"""

import math

from blocksale.model.costs import MAX_RISK_AVERSION
from blocksale.model.problem import Problem

MULTIPLES = {"low": 0.25, "medium": 1.0, "high": 4.0}
# Without a temporary cost, this part of the steady schedule's risk stands in for it.
_USUAL_COST_PER_RISK = 0.05


def aversion_for(problem: Problem, multiple: float) -> float:
    speed, is_open = problem.speed, problem.limits.most > 0
    if problem.price_risk is None or not is_open.any():
        return 0.0
    pace = speed.sizes * is_open
    trades = pace * (problem.quantity / pace.sum())

    after = problem.quantity - trades.cumsum()
    mean_squares = after * (after + trades) + trades**2 / 3  # of the shares left, during a step
    # No schedule can avoid the risk before the first step that may trade.
    variance = float((problem.price_risk.variances * mean_squares)[is_open.argmax() :].sum())
    cost = float((speed.per_share(trades) * trades).sum())
    cost = cost or _USUAL_COST_PER_RISK * math.sqrt(variance)
    return min(multiple * cost / variance, MAX_RISK_AVERSION) if variance else 0.0
