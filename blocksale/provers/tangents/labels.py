"""An exact search, for an order with few states: the last of a tangent's gap, closed.

A *label* is the start of a schedule: its total, its unfaded shares and what it has earned. One that
has more unfaded and has earned less than another at the same total is dropped. So is one that
cannot beat the best known schedule, by a backward recurrence with the transient impact's tangent.
"""

import math

import numpy as np

from blocksale.model.arrays import UNIT_ROUNDOFF, Floats, Ints
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.terms import TransientImpact
from blocksale.run import Run

_MOST_MOVES = 4_000_000  # over all steps, in each pass


def is_small(problem: Problem, corridor: Corridor) -> bool:
    widths = (corridor.high - corridor.low) / problem.limits.lot + 2
    return bool((widths[1:] * widths[:-1]).sum() + widths[0] <= _MOST_MOVES)


def search(run: Run, corridor: Corridor) -> float:
    """Offer the best schedule in the corridor, and return a bound on them all.

    Where the labels are too many, the least promising go, and the bound is the best of theirs.
    """
    problem, lot = run.problem, run.problem.limits.lot
    ends = zip(corridor.low.tolist(), corridor.high.tolist(), strict=True)
    rows = [
        np.zeros(1),
        *(np.append(np.arange(low, high, lot, dtype=float), high) for low, high in ends),
    ]
    gains = []
    for step in range(problem.steps):
        run.check()
        gains.append(_gains(problem, step, rows[step], rows[step + 1]))
    impact = problem.transient or TransientImpact(0.0, 1.0, np.zeros(problem.steps), 0.0)
    power = 1 + impact.exponent
    weights = impact.coefficient * (1 - impact.retention**power) / power
    to_come, by_unfaded = _to_come(rows, gains, impact, weights, impact.unfaded(run.schedule))

    carried_over = impact.coefficient * impact.initial**power / power
    allowance = _allowance(run, impact)
    states, unfaded, earned = np.zeros(1, np.int64), np.full(1, impact.initial), np.full(1, 0.0)
    earned += carried_over
    dropped = run.lower_bound
    history = []
    for step, row in enumerate(rows[1:]):
        run.check()
        raised = unfaded[:, None] + np.maximum(row - rows[step][states, None], 0)
        totals = earned[:, None] + gains[step][states] - weights[step] * raised**power
        hopes = totals + to_come[step + 1] - by_unfaded[step + 1] * impact.retention[step] * raised
        sources, states = np.nonzero(hopes > run.lower_bound)
        unfaded = impact.retention[step] * raised[sources, states]
        earned, hopes = totals[sources, states], hopes[sources, states]

        kept = _undominated(states, unfaded, earned)
        kept = kept[np.argsort(-hopes[kept])]
        most = _most_labels(problem.steps, len(row))
        dropped = max(dropped, hopes[kept[most:]].max(initial=-math.inf))
        kept = kept[:most]
        states, unfaded, earned = states[kept], unfaded[kept], earned[kept]
        history.append((sources[kept], row[states]))
    if earned.size:
        run.offer(_traced(history))
    return float(max(dropped, earned.max(initial=-math.inf))) + allowance


def _most_labels(steps: int, states: int) -> int:
    return max(_MOST_MOVES // steps // states, states)


def _gains(problem: Problem, step: int, starts: Floats, ends: Floats) -> Floats:
    """What each move earns but for its transient impact, or minus infinity if it is not allowed."""
    limits = problem.limits
    before, after = np.meshgrid(starts, ends, indexing="ij")
    trades = after - before
    is_allowed = (limits.least_trade[step] <= trades) & (trades <= limits.most[step])
    is_allowed |= (trades == 0) & (limits.least[step] == 0)
    before, after, trades = before[is_allowed], after[is_allowed], trades[is_allowed]

    left = problem.quantity - after
    if problem.is_even:
        g = problem.curve.mean(before, after)
        squares = left**2 + left * trades + trades**2 / 3
    else:
        g = problem.curve.at(after)
        squares = left**2
    temporary = problem.temporary.weights[step] * trades**problem.temporary.exponent
    prices = problem.net_prices[step] - problem.depths[step] * g - temporary
    charges = problem.fees.per_trade * (trades > 0) + problem.risk_weights[step] * squares
    gains = np.full(is_allowed.shape, -math.inf)
    gains[is_allowed] = prices * trades - charges
    return gains


def _to_come(
    rows: list[Floats], gains: list[Floats], impact: TransientImpact, weights: Floats, at: Floats
) -> tuple[list[Floats], Floats]:
    """From a state with J unfaded, the later steps earn at most the first less J times the second.

    Each step's w J^(1 + e) is taken as its tangent at `at`.
    """
    exponent = impact.exponent
    to_come = [np.zeros(1)]
    by_unfaded = np.zeros(len(rows))
    for step in reversed(range(len(gains))):
        slope = weights[step] * at[step] ** exponent
        by_unfaded[step] = (1 + exponent) * slope + impact.retention[step] * by_unfaded[step + 1]
        trades = rows[step + 1] - rows[step][:, None]
        best = (gains[step] - by_unfaded[step] * trades + to_come[-1]).max(axis=1)
        to_come.append(best + exponent * slope * at[step])
    return to_come[::-1], by_unfaded


def _undominated(states: Ints, unfaded: Floats, earned: Floats) -> Ints:
    """The labels that have earned more than all at their state with no more unfaded."""
    order = np.lexsort((-earned, unfaded, states))
    ranks = np.unique(earned, return_inverse=True)[1]
    keys = (states * len(states) + ranks)[order]
    is_record = np.ones(len(keys), bool)
    is_record[1:] = keys[1:] > np.maximum.accumulate(keys)[:-1]
    return order[is_record]


def _traced(history: list[tuple[Ints, Floats]]) -> Ints:
    label, totals = 0, []
    for sources, done in reversed(history):
        totals.append(int(done[label]))
        label = sources[label]
    return np.diff([0, *reversed(totals)])


def _allowance(run: Run, impact: TransientImpact) -> float:
    """No cost is negative, so those of a schedule as good as the run's add up to little."""
    problem = run.problem
    gross = problem.quantity * float(np.abs(problem.net_prices).max())
    transient = impact.coefficient * (impact.initial + problem.quantity) ** (1 + impact.exponent)
    size = 2 * gross + abs(run.lower_bound) + 8 * transient
    return UNIT_ROUNDOFF * (4 * problem.steps + 64 + len(problem.curve.knots)) * float(size)
