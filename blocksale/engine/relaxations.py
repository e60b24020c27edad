"""The problems in real numbers that the interior-point method is given."""

from collections.abc import Callable
from functools import partial

import numpy as np

from blocksale.engine.interior import Point, Relaxation, Slopes, maximise
from blocksale.engine.run import Run
from blocksale.model.arrays import Floats, Ints
from blocksale.model.corridor import Corridor
from blocksale.model.menus import Menu
from blocksale.model.problem import Problem
from blocksale.model.shapes import Shape, SmoothShape, TableShape


def relaxed_optimum(run: Run, shape: Shape, corridor: Corridor, tolerance: float) -> Point:
    """The best point if a step may blend a rest with a trade, and a table bends least."""
    problem, menu = run.problem, _open_menu(run)
    if isinstance(shape, TableShape):
        bends = problem.depths * shape.least_slope(corridor.before.low, corridor.high)
        slopes = partial(_table_slopes, problem, shape, bends)
    else:
        slopes = partial(_slopes, problem, partial(_smooth_g, shape))
    size = np.maximum(menu.cheapest_size(), 1)
    flat = size * (menu.may_rest & menu.may_trade & ((size > menu.lot) | (menu.fee > 0)))
    least, most = 1.0 * menu.least * ~menu.may_rest, 1.0 * menu.most * menu.may_trade
    relaxation = Relaxation(slopes, least, most, flat, menu.cost(size) / size, *_milestones(run))
    return _settle(run, relaxation, tolerance)


def polish(run: Run, shape: Shape, trades: Floats | Ints, tolerance: float) -> Point:
    """The best point at which the same steps pay a fee, and end in the same cells of a table."""
    problem, menu = run.problem, _open_menu(run)
    has_gap = (menu.least > menu.lot) | (menu.fee > 0)
    trading = menu.may_trade & (~menu.may_rest | ~has_gap | (trades > 0))
    least, most = (
        1.0 * menu.least * (trading & (has_gap | ~menu.may_rest)),
        1.0 * menu.most * trading,
    )
    low, high = _milestones(run)
    g: Callable[[Floats], tuple[Floats, Floats, Floats | float]]
    if isinstance(shape, TableShape):
        cells = shape.cell_of(trades.cumsum())
        low, high = np.maximum(low, shape.knots[cells]), np.minimum(high, shape.knots[cells + 1])
        g = partial(_line_g, shape.knots[cells], shape.levels[cells], shape.slopes[cells])
    else:
        g = partial(_smooth_g, shape)
    relaxation = Relaxation(
        partial(_slopes, problem, g), least, most, 0 * most, 0 * most, low, high
    )
    return _settle(run, relaxation, tolerance)


def snapped_to_jumps(shape: TableShape, trades: Ints) -> Floats:
    """A trade that passes a jump by less than it starts before it, ends there instead."""
    done = trades.cumsum(dtype=np.float64)
    for jump in shape.knots[:-1][shape.jumps]:
        step = min(int(done.searchsorted(jump, "right")), len(done) - 1)
        if done[step] - jump < trades[step] / 2:
            done[step : min(int(done.searchsorted(done[step] + 0.5)), len(done) - 1)] = jump
    return np.diff(done, prepend=0)


def _settle(run: Run, relaxation: Relaxation, tolerance: float) -> Point:
    point = maximise(run, relaxation, tolerance)
    run.offer(run.problem.limits.nearest(point.trades.cumsum()))
    return point


def _open_menu(run: Run) -> Menu:
    """Whole lots, and the odd one where the best schedule has it, so that N can be reached."""
    menu, schedule = Menu.of(run.problem), run.schedule
    least = np.where(schedule > 0, np.minimum(menu.least, schedule), menu.least)
    if odd := np.flatnonzero(schedule % menu.lot).tolist():
        finishing = Menu.of(run.problem, odd=True)
        least[odd], menu.most[odd] = finishing.least[odd], finishing.most[odd]
    return menu._replace(least=least)


def _milestones(run: Run) -> tuple[Floats, Floats]:
    limits = run.problem.limits
    quantity, lot = limits.quantity, limits.lot
    low = np.minimum(limits.min_done + -limits.min_done % lot, quantity)
    high = np.where(limits.max_done < quantity, limits.max_done // lot * lot, quantity)
    return np.append(low[:-1], 0.0), 1.0 * high


def _smooth_g(shape: SmoothShape, done: Floats) -> tuple[Floats, Floats, Floats]:
    slope = shape.slope(done)
    return shape.at(done), slope, slope * shape.slope_growth(done)


def _line_g(
    starts: Floats, levels: Floats, slopes: Floats, done: Floats
) -> tuple[Floats, Floats, float]:
    return levels + slopes * (done - starts), slopes, 0.0


def _slopes(
    problem: Problem,
    g: Callable[[Floats], tuple[Floats, Floats, Floats | float]],
    trades: Floats,
    done: Floats,
) -> Slopes:
    """Of the sum of (p - c g(y)) x - rho (N - y)^2, from g and its first two derivatives."""
    level, slope, curvature = g(done)
    steepness, risk = problem.depths * slope, 2 * problem.risk_weights
    stiffness = steepness + problem.depths * curvature * trades + risk
    stiffness[:-1] -= steepness[1:]
    by_total = risk * (problem.quantity - done) - steepness * trades
    return Slopes(problem.net_prices - problem.depths * level, by_total, steepness, stiffness)


def _table_slopes(
    problem: Problem, shape: TableShape, bends: Floats, trades: Floats, done: Floats
) -> Slopes:
    """Of the same sum, with each trade's bend taken as `bends * x^2 / 2`."""
    risk = 2 * problem.risk_weights
    by_total = risk * (problem.quantity - done)
    by_total[:-1] += np.diff(problem.depths) * shape.at(done[:-1])
    return Slopes(problem.net_prices - bends * trades, by_total, bends, risk)
