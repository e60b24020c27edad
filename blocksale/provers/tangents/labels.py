"""An exact search, for an order with few states: it closes what a tangent leaves.

A *label* is the start of a schedule: its total, its unfaded shares and what it has earned. Its
*hope* adds the most that the later steps can earn, with the transient impact's tangent. A label
goes if its hope is under the best known schedule, or if others at its total dominate it.
"""

import math

import numpy as np

from blocksale.model.arrays import UNIT_ROUNDOFF, Floats, Ints
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.terms import TransientImpact
from blocksale.provers.tangents.transient import ConvexForm
from blocksale.run import Run

_MOST_MOVES = 16_000_000  # over all steps, in each pass
_MOST_IN_A_STEP = 500_000
_BYTES_PER_MOVE = 8, 200  # kept for each, and while its step is worked on
_HULL_PASSES = 12


def is_small(problem: Problem, corridor: Corridor, memory_bytes: int) -> bool:
    widths = (corridor.high - corridor.low) / problem.limits.lot + 2
    moves = widths * np.append(1, widths[:-1])
    fits = np.dot(_BYTES_PER_MOVE, (moves.sum(), moves.max())) <= memory_bytes
    return bool(fits and moves.sum() <= _MOST_MOVES and moves.max() <= _MOST_IN_A_STEP)


def search(run: Run, corridor: Corridor) -> float:
    """Offer the best schedule in the corridor, and return a bound on them all.

    Where the labels are too many, the least hopeful go, and the bound is the best of their hopes.
    """
    problem, lot = run.problem, run.problem.limits.lot
    rows, gains = [np.zeros(1)], []
    for step, (low, high) in enumerate(zip(*corridor, strict=True)):
        run.check()
        rows.append(np.append(np.arange(low, high, lot, dtype=float), high))
        gains.append(_gains(problem, step, rows[-2], rows[-1]))
    impact = problem.transient or TransientImpact(0.0, 1.0, np.zeros(problem.steps), 0.0)
    form = ConvexForm(impact, impact.unfaded(run.schedule), impact.initial + problem.quantity)
    by_trade = np.append(form.by_trade(), 0)
    to_come = _to_come(form, by_trade, rows, gains)

    states = np.zeros(1, np.int64)
    unfaded = np.full(1, impact.initial)
    earned = np.full(1, -form.constant)
    bound = run.lower_bound
    history = []
    for step, row in enumerate(rows[1:]):
        run.check()
        raised = unfaded[:, None] + np.maximum(row - rows[step][states, None], 0)
        totals = earned[:, None] + gains[step][states] - form.weights[step] * form.h(raised)
        carried = impact.retention[step] * raised
        hopes = totals + to_come[step + 1] - by_trade[step + 1] * carried
        sources, states = alive = np.nonzero(hopes > run.lower_bound)
        unfaded, earned, hopes = carried[alive], totals[alive], hopes[alive]

        kept = _undominated(states, unfaded, earned - form.most_curved(unfaded))
        kept = kept[np.argsort(-hopes[kept])]
        most = _most_labels(problem.steps, len(row))
        bound = hopes[kept[most:]].max(initial=bound)
        kept = kept[:most]
        states, unfaded, earned = states[kept], unfaded[kept], earned[kept]
        history.append((sources[kept], row[states]))
    if earned.size:
        run.offer(_traced(history))
    return float(earned.max(initial=bound)) + _allowance(run, form)


def _to_come(
    form: ConvexForm, by_trade: Floats, rows: list[Floats], gains: list[Floats]
) -> list[Floats]:
    """The most that can be earned from each state on, with the tangent and nothing unfaded."""
    intercepts = form.weights * form.h(form.at) - form.slopes * form.at
    to_come = [np.zeros(1)] * len(rows)
    for step in reversed(range(len(gains))):
        trades = rows[step + 1] - rows[step][:, None]
        totals = gains[step] - by_trade[step] * trades + to_come[step + 1]
        to_come[step] = totals.max(axis=1) - intercepts[step]
    return to_come


def _undominated(states: Ints, unfaded: Floats, values: Floats) -> Ints:
    """Whatever trades follow, a label ends with its value plus a convex function of its J. So one
    on or under the chord of two others at its state ends no better than they both do."""
    kept = np.lexsort((-values, unfaded, states))
    kept = kept[(np.diff(states[kept], prepend=-1) > 0) | (np.diff(unfaded[kept], prepend=-1) > 0)]
    for _ in range(_HULL_PASSES):
        run, rise = np.diff(unfaded[kept]), np.diff(values[kept])
        is_under = rise[:-1] * run[1:] <= rise[1:] * run[:-1]
        is_under &= states[kept[:-2]] == states[kept[2:]]
        if not is_under.any():
            break
        kept = np.delete(kept, 1 + np.flatnonzero(is_under))
    return kept


def _most_labels(steps: int, states: int) -> int:
    return max(min(_MOST_MOVES // steps, _MOST_IN_A_STEP) // states, 1)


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


def _traced(history: list[tuple[Ints, Floats]]) -> Ints:
    label, totals = 0, []
    for sources, done in reversed(history):
        totals.append(int(done[label]))
        label = sources[label]
    return np.diff([0, *reversed(totals)])


def _allowance(run: Run, form: ConvexForm) -> float:
    """No cost is negative, so those of a schedule as good as the run's add up to little.

    Each step may lose a few roundings of that, in its sums and in each pass over the labels.
    """
    problem = run.problem
    size = 2 * problem.quantity * float(np.abs(problem.net_prices).max()) + abs(run.lower_bound)
    roundings = (8 + 2 * _HULL_PASSES) * problem.steps + 64 + len(problem.curve.knots)
    return UNIT_ROUNDOFF * float(roundings * size + 4 * form.size)
