"""Cuts off the thin trading before the open and after the close, and stray trades with it.

A bell is a cliff in the volume, on a quarter of an hour, with only thin trading beyond it.
"""

import numpy as np

from blocksale.forecasts.clock import DAY
from blocksale.model.arrays import Floats

_SLOT, _QUARTER, _HOUR = 5, 3, 12  # a slot's minutes, and the slots in those times
_LONGEST_SESSION = 9 * _HOUR


def regular_span(table: Floats) -> tuple[int, int]:
    """The first minute of regular trading and the end of the last, or wider if they are unclear."""
    slots = table.reshape(len(table), -1, _SLOT).sum(axis=2)
    usual = _usual_shares(slots)
    traded = np.repeat(slots.reshape(len(table), -1, _QUARTER).any(axis=2).mean(axis=0), _QUARTER)

    start = _thin_start(usual, traded, bell=0)
    if start and usual[start - 1] and usual[start] < usual[start + 1] / 4:
        start += 1  # a bar that is stamped at its end
    # The slot that starts at the close may hold the closing auction.
    end = len(usual) - _thin_start(usual[::-1], traded[::-1], bell=1)
    if end + 1 < len(usual) and usual[end] > 3 * usual[end + 1]:
        end += 1
    return (start * _SLOT, end * _SLOT) if start < end else (0, DAY)


def _usual_shares(slots: Floats) -> Floats:
    """Each slot's mean share of a day, with the largest trades cut down."""
    shares = slots / slots.sum(axis=1, keepdims=True)
    most = np.sort(shares, axis=0)[len(shares) * 17 // 20]
    usual = np.minimum(shares, np.maximum(most, np.median(shares[shares > 0]))).mean(axis=0)
    return np.asarray(usual / usual.sum())


def _thin_start(usual: Floats, traded: Floats, bell: int) -> int:
    """How many slots lie before the highest cliff that has only thin trading before it."""
    done = np.cumsum(np.append(0, usual))
    slots = np.arange(len(usual))
    edges = np.maximum(slots - bell, 0)
    before = done[edges] - done[np.maximum(edges - _QUARTER, 0)]
    after = done[np.minimum(edges + _QUARTER, len(usual))] - done[edges]
    often = np.flatnonzero(traded > 0.25)
    is_long_day = len(often) and often[-1] - often[0] >= _LONGEST_SESSION
    height = 1.5 if bell and is_long_day else 2.5  # the minutes after a close may be busy
    is_cliff = (slots % _QUARTER == 0) & (after > height * np.maximum.accumulate(before))
    is_cliff &= (edges == 0) | (after > 1.5 * _QUARTER * usual[edges - 1])
    for slot in sorted(slots[is_cliff].tolist(), key=lambda each: -after[each]):
        flank, inside = usual[: edges[slot]], usual[slot : slot + 4 * _HOUR]
        if not flank.any():
            return int(slot)
        # In a short day, hours that trade daily are more likely quiet than extended.
        is_daily = np.any(traded[: slot - _QUARTER * bell] > 0.5)
        most = 0.3 if is_long_day else 0.03 if is_daily else 0.1
        rate = flank.sum() / (len(flank) - np.argmax(flank > 0))
        if flank.sum() < most and inside.any() and rate < np.median(inside[inside > 0]) / 3:
            return int(slot)
    return 0
