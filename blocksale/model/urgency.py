"""What an urgency comes to as a risk aversion.

Take the *steady* schedule, which trades at one rate of participation throughout. An urgency sets
lambda so that its charge for risk is a fixed multiple of its temporary cost. Both are taken in
continuous time, so the schedule depends neither on the length of a step nor on the currency.
"""

import math

from blocksale.model.arrays import Floats
from blocksale.model.problem import Problem
from blocksale.model.terms import MAX_RISK_AVERSION, EvenPriceRisk

MULTIPLES = {"low": 0.25, "medium": 1.0, "high": 4.0}
# Without a temporary impact, this part of the steady schedule's risk stands in for its cost.
_USUAL_COST_PER_RISK = 0.05


def aversion_for(problem: Problem, multiple: float) -> float:
    risk, is_open = problem.price_risk, problem.limits.most > 0
    if risk is None or not is_open.any():
        return 0.0
    trades = steady_trades(problem)
    variances = EvenPriceRisk(risk.variances, 0.0, problem.quantity).variance(trades)
    # No schedule can avoid the risk before the first step that may trade.
    variance = float(variances[is_open.argmax() :].sum())
    return aversion_between(float(problem.temporary.cost(trades).sum()), variance, multiple)


def steady_trades(problem: Problem) -> Floats:
    """Some step must be open."""
    pace = problem.temporary.sizes * (problem.limits.most > 0)
    return pace * (problem.quantity / float(pace.sum()))


def aversion_between(temporary_cost: float, variance: float, multiple: float) -> float:
    """From the steady schedule's two figures."""
    cost = temporary_cost or _USUAL_COST_PER_RISK * math.sqrt(variance)
    return min(multiple * cost / variance, MAX_RISK_AVERSION) if variance else 0.0
