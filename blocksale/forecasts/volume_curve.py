"""How much trades in a day, and at which minutes."""

import numpy as np

from blocksale.forecasts.session import Session
from blocksale.model.arrays import Flags, Floats

_SPIKE = 5  # times a minute's usual share, past which its volume says nothing about tomorrow
_LIQUID = 0.9  # of the session's minutes have trades
_CHANCE = 5  # the trades that a silence would have held, up to which it may be chance
_BELL = 5  # minutes at each end of the session, which hold the auctions


def full_days(table: Floats, session: Session, width: int) -> Flags:
    """Which rows of a volume table are whole days: not silent for long after or before a bell."""
    volumes = table[:, session.is_open]
    totals, traded = volumes.sum(axis=1), np.count_nonzero(volumes, axis=1)
    usual = np.mean(volumes[totals > 0] / totals[totals > 0, None], axis=0)
    pace = np.minimum(totals, np.median(totals))[:, None]  # which one huge trade does not raise
    missed = np.zeros(len(table))
    for from_a_bell in (slice(None), slice(None, None, -1)):
        expected = np.cumsum(usual[from_a_bell])
        silent = np.cumsum(volumes[:, from_a_bell], axis=1) <= pace * expected / 15
        missed += np.max(silent * expected, axis=1)
    # A thin stock may be silent for hours by chance, and the more so on a quiet day.
    is_thin = np.mean(traded) < _LIQUID * len(session)
    by_chance = missed * np.maximum(traded, np.median(traded) / 4) / width < _CHANCE
    return np.asarray((totals > 0) & ((missed <= 0.1) | (is_thin & by_chance)))


def volume_curve(table: Floats, session: Session) -> tuple[float, Floats]:
    """The median day's volume in the session, and each minute's mean share of a day's."""
    is_open = session.is_open
    traded = float(np.mean(table[:, is_open] > 0))
    if traded >= _LIQUID:
        table = _with_holes_filled(table, is_open)
    totals = table @ is_open
    shares = table / totals[:, None]
    usual = np.median(shares, axis=0) * is_open
    if traded >= _LIQUID:
        curve = np.where(usual > 0, np.minimum(shares, _SPIKE * usual), shares).mean(axis=0)
    else:
        curve = shares.mean(axis=0)
        reach = min(round(30 / (traded * len(table))), 15)  # to take in some 60 traded minutes
        for start, end in session.spells:
            if len(between_bells := curve[start + _BELL : end - _BELL]):
                between_bells[:] = _smoothed(between_bells, reach)
    curve[is_open & (curve == 0)] = np.median(curve[is_open])
    return float(np.median(totals)), curve / (curve @ is_open)


def _with_holes_filled(table: Floats, is_open: Flags) -> Floats:
    """A minute without a bar gets its usual volume, at that day's pace."""
    mostly_traded = is_open & (np.mean(table > 0, axis=0) >= 0.5)
    usual = np.zeros(len(is_open))
    usual[mostly_traded] = np.nanmedian(np.where(table > 0, table, np.nan)[:, mostly_traded], 0)
    pace = table @ is_open / np.maximum((table > 0) @ usual, usual.sum() / 2)
    return np.where(table > 0, table, np.outer(pace, usual))


def _smoothed(values: Floats, reach: int) -> Floats:
    padded = np.pad(values, reach, mode="symmetric")
    return np.convolve(padded, np.full(2 * reach + 1, 1 / (2 * reach + 1)), mode="valid")
