"""How fine to make each lattice. Any choice gives a true bound; a good one gives it sooner.

A level's bound exceeds the optimum by about the square of its spacing.
"""

import math
from typing import NamedTuple

import numpy as np

from blocksale.model.feasible_trades import FeasibleTrades
from blocksale.model.limits import Limits
from blocksale.provers.lattice.kernels.types import Lattice
from blocksale.provers.lattice.regions import Region
from blocksale.provers.lattice.sweep import BYTES_PER_COLUMN
from blocksale.provers.row_storage import Layout
from blocksale.run import Run, Stopped

_FEW_STATES = 60_000  # a level of fewer is mostly fixed costs
_FEW_IN_A_ROW = 24
_MANY_IN_A_ROW = 1000  # for a first level
_SHRINK = 3  # of the spacing, each level
_SPACINGS_TRIED = 256
_BYTES_PER_STATE = 16  # a value, a choice, and the flags of pruning


class Level(NamedTuple):
    spacing: int  # in shares
    prunes: bool  # not if it should be the last, which spares two thirds of its memory
    has_missed: bool = False  # whether a level that should have been the last was not


def first_level(run: Run, region: Region) -> Level:
    """A cheap one, but fine enough to beat the bound that left the corridor."""
    problem, spacing = run.problem, _cheap_spacing(run, region)
    trades = np.maximum(run.schedule, 1)
    bending = problem.temporary.exponent * FeasibleTrades.of(problem).marginal_cost(trades) / trades
    if excess := float(bending[run.schedule > 0].sum()) / 8:  # of a spacing of one share
        useful = math.sqrt((run.upper_bound - run.lower_bound) / 4 / excess)
        in_a_row = min(problem.steps, _MANY_IN_A_ROW)
        spacing = min(spacing, max(useful, region.length / problem.steps / in_a_row))
    return _fitted(run, region, spacing, Level(0, prunes=True), is_last=False)


def next_level(run: Run, region: Region, last: Level, excess: float, wanted: float) -> Level:
    """About a third of the last one. The last level needs no pruning, so it takes a longer step."""
    enough = 0.9 * last.spacing * math.sqrt(max(wanted, 0) / excess)
    usual = min(last.spacing / _SHRINK, _cheap_spacing(run, region))
    is_last = max(enough, run.problem.limits.lot) >= usual / _SHRINK
    return _fitted(
        run, region, min(enough, last.spacing / 1.5) if is_last else usual, last, is_last
    )


def layout_for(run: Run, lattice: Lattice, level: Level) -> Layout:
    widths = np.diff(lattice.row_at)
    layout = Layout(widths, checkpoints=False, for_pruning=level.prunes)
    flags = 4 * widths.sum() * level.prunes
    if layout.bytes + flags + BYTES_PER_COLUMN * widths.max() > run.memory_bytes:
        raise Stopped("memory_limit")
    return layout


def _dividing(limits: Limits, lots: int, fitting: int) -> int:
    """A spacing of up to `lots` that nearly divides the least trade.

    A rest and the least trade are then both on the lattice, or next to it. What is left over is an
    error of first order, which matters once it passes about `lots ** 2 / least`.
    """
    least = -(-limits.min_trade // limits.lot)
    if not limits.min_trade_binds or least < lots:
        return lots
    spacings = np.minimum(least // (least // lots + np.arange(_SPACINGS_TRIED)), lots)
    spacings = np.append(lots, spacings[spacings > max(fitting, lots // 2)])
    errors = least % spacings + lots**2 / least + 1
    return int(spacings[(errors / spacings / spacings).argmin()])


def _cheap_spacing(run: Run, region: Region) -> float:
    return region.length / max(_FEW_STATES, _FEW_IN_A_ROW * run.problem.steps)


def _fitted(run: Run, region: Region, wished: float, last: Level, is_last: bool) -> Level:
    """A level of whole lots that fits in memory."""
    lot, has_missed = run.problem.limits.lot, last.has_missed or not last.prunes
    room = 0.8 * run.memory_bytes / _BYTES_PER_STATE - 3 * len(region.rows)
    lots, fitting = max(int(wished // lot), 1), math.ceil(region.length / max(room, 1) / lot)
    if fitting > lots and last.spacing and lot * fitting > last.spacing / 1.2:
        raise Stopped("memory_limit")
    spacing = lot * _dividing(run.problem.limits, max(lots, fitting), fitting)
    is_last = spacing == lot or (is_last and lots >= fitting and not has_missed)
    return Level(spacing, not is_last, has_missed)
