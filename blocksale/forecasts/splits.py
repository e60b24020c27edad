"""Puts the days before a split into today's shares."""

from dataclasses import replace

import numpy as np

from blocksale.forecasts.errors import Caution
from blocksale.forecasts.history import History, date_of

_LEAST_JUMP = 1.45  # a smaller split cannot be told from news
_TOLERANCE = 0.07  # for the night's own move


def across_splits(history: History, notes: list[str]) -> History:
    factors = np.ones(len(history.prices))
    for first in np.flatnonzero(np.diff(history.days)) + 1:
        # Medians, so that one bad price is no split.
        before = np.median(history.prices[max(first - 3, 0) : first])
        after = np.median(history.prices[first : first + 3])
        jump = history.prices[first - 1] / history.prices[first]
        ratio = _split_ratio(jump)
        if ratio and abs(np.log(before / after / ratio)) < abs(np.log(ratio)) / 2:
            factors[:first] *= ratio
            doubt = (
                f"The price changes by a factor of {1 / jump:.3g} on "
                f"{date_of(history.days[first])}. That is taken for a split: earlier volumes are "
                f"multiplied by {ratio:.3g}, and it is no risk. If it was news, set daily_volume "
                "and daily_volatility_bps."
            )
            notes.append(Caution(doubt))
    return replace(history, prices=history.prices / factors, volumes=history.volumes * factors)


def _split_ratio(jump: float) -> float | None:
    """The new shares for an old one, if a split would divide the price by about `jump`."""
    size = max(jump, 1 / jump)
    ratio = round(size) if size > 2.75 else round(2 * size) / 2
    if size < _LEAST_JUMP or (size < 2.75 and abs(size / ratio - 1) > _TOLERANCE):
        return None
    return ratio if jump > 1 else 1 / ratio
