"""The correlation of the securities' moves, as the few factors that stand out from noise.

A sample matrix of 500 names on 20 days shows hedges that are not there, and an optimiser would
lean on just those. Its largest eigenvalues are reliable, so only they are kept.
"""

from typing import Any, NamedTuple

import numpy as np

from blocksale.forecasts import Prints
from blocksale.forecasts.clock import DAY
from blocksale.model.arrays import Flags, Floats

MOST_FACTORS = 10

_SAMPLING = 15  # minutes; over less, stale prices make a correlation look smaller than it is
_OUTLIER = 4  # standard deviations
_FEWEST_MOVES = 3  # that a pair must share
_MOST_SHARED = 0.99  # of a security's variance, so that no hedge is ever taken for perfect


class Estimate(NamedTuple):
    loadings: Floats
    minutes: int  # that each move spans
    moves: int  # that a usual pair shares
    apart: Flags  # the securities that most often share too few moves with another


def estimate(securities: list[Prints], is_daily: bool) -> Estimate:
    """The bars must be on one clock."""
    minutes = max(_SAMPLING, *(each.width for each in securities))
    moves, seen = _moves(securities, minutes, is_daily)
    shared = seen @ seen.T
    squares = np.square(moves) @ seen.T  # of each, over the moves that it shares with each other
    sample = moves @ moves.T / np.maximum(np.sqrt(squares * squares.T), 1e-300)
    is_known = (shared >= _FEWEST_MOVES) & (squares * squares.T > 0)
    np.fill_diagonal(is_known, False)
    usual = int(np.median(shared[is_known])) if is_known.any() else 0
    # A pair that shares few moves is noisier than the rest, so it counts for less.
    sample *= is_known * np.sqrt(np.minimum(4 * shared / max(usual, 1), 1))
    np.fill_diagonal(sample, 1)
    unknown = len(securities) - 1 - is_known.sum(axis=1)
    apart = unknown > unknown.max() / 2
    return Estimate(_factors(sample, max(usual, 1)), minutes, usual, apart)


def _moves(securities: list[Prints], minutes: int, is_daily: bool) -> tuple[Floats, Floats]:
    """A row of standardised returns for each security, and 1 where it has one."""
    slots = [-(-each.ends // minutes) for each in securities]
    common = np.unique(np.concatenate(slots))
    logs = np.full((len(securities), len(common)), np.nan)
    for row, slot, each in zip(logs, slots, securities, strict=True):
        is_last = np.diff(slot, append=-1) != 0
        row[common.searchsorted(slot[is_last])] = np.log(each.prices[is_last])
    kept = is_daily | (np.diff(common) == 1)  # the few nights would outweigh all other moves
    moves = np.diff(logs)[:, kept]
    seen = np.isfinite(moves).astype(np.float64)
    moves = np.nan_to_num(moves)
    time_of_day = common[1:][kept] * minutes % DAY
    for _ in range(3):  # an outlier inflates the very deviation by which it is measured
        moves /= _root_mean(np.square(moves).sum(axis=1), seen.sum(axis=1))[:, None]
        squares = np.bincount(time_of_day, np.square(moves).sum(axis=0))
        moves /= _root_mean(squares, np.bincount(time_of_day, seen.sum(axis=0)))[time_of_day]
        moves = moves.clip(-_OUTLIER, _OUTLIER)
    return moves, seen


def _root_mean(sums: Any, counts: Any) -> Floats:
    return np.where(sums > 0, np.sqrt(sums / np.maximum(counts, 1)), 1)


def _factors(sample: Floats, moves: int) -> Floats:
    """With r the securities for each move, pure noise has eigenvalues up to (1 + sqrt(r)) ** 2.

    A true factor of strength s, over a noise of 1, shows as the eigenvalue (1 + s) (1 + r / s),
    and its eigenvector is partly noise. Each is kept at the strength that then errs least.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(sample)
    eigenvalues, eigenvectors = eigenvalues[::-1], eigenvectors[:, ::-1]
    ratio, count, noise = len(sample) / moves, 0, 1.0
    while count < min(MOST_FACTORS, len(sample) - 1, moves // 3):
        # Each factor also takes its part of the noise out of the other eigenvalues.
        rest = float(eigenvalues[count + 1 :].mean()) / (1 - (count + 1) / moves)
        rest = max(rest, 1 - _MOST_SHARED)
        if eigenvalues[count] <= rest * (1 + ratio**0.5) ** 2:
            break
        count, noise = count + 1, rest
    if not count:
        return np.zeros((len(sample), 1))
    excess = eigenvalues[:count] / noise - 1 - ratio
    strengths = (excess + np.sqrt(np.maximum(excess**2 - 4 * ratio, 0))) / 2
    kept = noise * np.maximum(strengths**2 - ratio, 0) / (strengths + ratio)
    loadings = eigenvectors[:, :count] * np.sqrt(kept)
    loadings *= np.where(loadings.sum(axis=0) < 0, -1, 1)
    shares = np.square(loadings).sum(axis=1, keepdims=True)
    return np.asarray(loadings / np.sqrt(np.maximum(shares / _MOST_SHARED, 1)))
