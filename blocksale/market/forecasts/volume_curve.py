"""How much trades in a day, and at which minutes."""

import numpy as np
from numpy.typing import NDArray

from blocksale.market.forecasts.session import Session, usual_volumes
from blocksale.model.arrays import Floats

_SPIKE = 5  # times a minute's usual share, past which its volume says nothing about tomorrow
_SMOOTHING = 31  # minutes, for a stock that does not trade in most of them


def full_days(table: Floats, session: Session) -> NDArray[np.bool_]:
    """Which rows of a volume table are whole days, unlike half days and unfinished ones."""
    blocks = (table * session.is_open).reshape(len(table), -1, 15).sum(axis=2)
    usual = usual_volumes(blocks)
    usual /= usual.sum()
    totals = blocks.sum(axis=1, keepdims=True)
    missed = (blocks <= usual * totals / 15) @ usual
    # A thin stock misses some of every day.
    allowed = 0.1 + 2 * np.quantile(missed, 0.25, method="lower")
    return np.asarray((missed <= allowed) & (totals[:, 0] > 0))


def volume_curve(table: Floats, session: Session) -> tuple[float, Floats]:
    """The median day's volume in the session, and each minute's mean share of a day's."""
    is_open = session.is_open
    usual = np.median(table, axis=0) * is_open
    liquid = np.mean(usual[is_open] > 0) >= 0.8
    if liquid:  # then a minute without a bar is a hole in the data
        pace = table @ is_open / np.maximum((table > 0) @ usual, usual.sum() / 2)
        table = np.where(table > 0, table, np.outer(pace, usual))
    totals = table @ is_open
    shares = table / totals[:, None]
    if liquid:
        ceilings = np.where(usual > 0, _SPIKE * np.median(shares, axis=0), np.inf)
        curve = np.minimum(shares, ceilings).mean(axis=0)
        curve[is_open & (curve == 0)] = np.median(curve[is_open])
    else:
        curve = shares.mean(axis=0)
        curve[is_open] = _smoothed(curve[is_open])
    return float(np.median(totals)), curve / (curve @ is_open)


def _smoothed(values: Floats) -> Floats:
    padded = np.pad(values, _SMOOTHING // 2, mode="symmetric")
    return np.convolve(padded, np.ones(_SMOOTHING) / _SMOOTHING, mode="valid")
