"""Puts the days before a split into today's shares, and earlier prices into today's unit."""

from dataclasses import replace

import numpy as np

from blocksale.forecasts.clock import date_of
from blocksale.forecasts.errors import Caution
from blocksale.forecasts.history import History

_LEAST_JUMP = 1.45  # a smaller split cannot be told from news
_TOLERANCE = 0.07  # for the night's own move
_SHOWS_IN_VOLUMES = 8  # a smaller split may be lost in the volume's own swings
_MOST_TOLD = 5


def across_splits(history: History, notes: list[str]) -> History:
    prices, volumes = history.prices.copy(), history.volumes.copy()
    sizes = np.abs(np.diff(np.log(prices)))
    least = np.where(np.diff(history.days), np.log(_LEAST_JUMP), np.log(50))  # a unit, at any time
    doubts = []
    for first in np.flatnonzero(sizes >= least)[-100:] + 1:
        # Medians, so that one bad price is no split.
        before = np.median(history.prices[max(first - 3, 0) : first])
        after = np.median(history.prices[first : first + 3])
        jump = history.prices[first - 1] / history.prices[first]
        ratio = _split_ratio(jump)
        if not ratio or abs(np.log(before / after / ratio)) >= abs(np.log(ratio)) / 2:
            continue
        change = (
            f"The price changes by a factor of {1 / jump:.3g} on {date_of(history.days[first])}"
        )
        if _volumes_stay_level(history, first, ratio):
            unit = 10.0 ** round(np.log10(ratio))
            prices[:first] /= unit if 0.7 < ratio / unit < 1.4 else ratio
            doubts.append(
                f"{change}, and the volumes do not. That is taken for a new unit, as from pence to "
                "pounds, and the plan is in the latest one. If it was a split, set daily_volume."
            )
        else:
            prices[:first] /= ratio
            volumes[:first] *= ratio
            doubts.append(
                f"{change}. That is taken for a split: earlier volumes are multiplied by "
                f"{ratio:.3g}, and it is no risk. If it was news, set daily_volume and "
                "daily_volatility_bps."
            )
    notes += map(Caution, doubts[-_MOST_TOLD:])
    return replace(history, prices=prices, volumes=volumes)


def _split_ratio(jump: float) -> float | None:
    """The new shares for an old one, if a split would divide the price by about `jump`."""
    size = max(jump, 1 / jump)
    ratio = round(size) if size > 2.75 else round(2 * size) / 2
    if size < 2.75 and abs(size / ratio - 1) > _TOLERANCE:
        return None
    return ratio if jump > 1 else 1 / ratio


def _volumes_stay_level(history: History, first: int, ratio: float) -> bool:
    """Whether about a week of bars on each side is nearer to level than to the split's ratio."""
    week = 5 * len(history.days) // len(history.dates)
    before = history.volumes[max(first - week, 0) : first].mean()
    after = history.volumes[first : first + week].mean()
    if max(ratio, 1 / ratio) < _SHOWS_IN_VOLUMES or not before or not after:
        return False
    return bool(np.log(after / before) / np.log(ratio) < 0.5)
