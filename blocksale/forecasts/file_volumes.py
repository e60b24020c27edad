"""Volumes that are not each bar's own shares, and bars whose volume the vendor left out."""

from dataclasses import replace

import numpy as np

from blocksale.forecasts.clock import DAY
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.history import History

_ADVICE = "set volume_column to a column of shares, or set daily_volume."
_MOST_NOTIONAL = 1e11  # in a day; a hundred times that in a small currency, whose prices are high


def in_shares(history: History, notes: list[str]) -> History:
    _refuse_running_totals(history)
    traded = history.where(history.volumes > 0)
    volumes, prices = traded.volumes, traded.prices
    if len(volumes) < 10:
        return history
    shares = np.round(volumes / prices)
    has_cents = volumes % 1 > 0
    is_product = np.abs(shares * prices - volumes) <= (0.005 if has_cents.any() else 0.5)
    if np.median(prices) > 3 and len(np.unique(prices)) >= 10 and is_product.mean() > 0.95:
        doubt = "Each volume is whole shares times the price: it is taken for money, and divided."
        notes.append(Caution(doubt))
        return replace(history, volumes=np.round(history.volumes / history.prices))

    notional = volumes @ prices / len(traded.dates)
    is_gapless = history.width > 1 or np.mean(np.diff(traded.starts) == 1) > 0.9  # unlike trades
    if is_gapless and np.mean(volumes == (usual := np.median(volumes))) > 0.8:
        notes.append(
            Caution(
                f"Nearly every bar has a volume of {usual:,.10g}, which is hardly shares: {_ADVICE}"
            )
        )
    elif has_cents.mean() > 0.5 and np.allclose(volumes, volumes.round(2), rtol=0, atol=1e-6):
        notes.append(Caution(f"The volumes have cents, as money has. If they are money, {_ADVICE}"))
    elif notional > _MOST_NOTIONAL * (100 if prices[-1] > 1000 else 1):
        doubt = f"A day's volume would be worth {notional:,.0f}. If the volumes are money, "
        notes.append(Caution(doubt + _ADVICE))
    return history


def with_bells_filled(history: History, notes: list[str]) -> History:
    """Yahoo's first bar of a day has a new price but no volume, and at times so has its last."""
    volumes, width = history.volumes, history.width
    pauses = np.diff(history.starts, prepend=0, append=history.starts[-1] + DAY) - width
    before, after = np.roll(volumes, 1), np.roll(volumes, -1)
    # Two of three signs make an open: extended hours may have prices and no volume too.
    is_new, is_round = np.diff(history.prices, prepend=0) != 0, history.minutes % 30 == 0
    opens = np.sum([is_new, is_round, pauses[:-1] >= 30], axis=0) >= 2
    first = (volumes == 0) & opens & ((before == 0) | (pauses[:-1] > 0)) & (pauses[1:] == 0)
    last = (volumes == 0) & is_new & (pauses[1:] >= 30) & (pauses[:-1] == 0)
    last &= np.isin(history.minutes, history.minutes[volumes > 0])
    filled = np.select([first, last], [after, before], volumes)
    if guessed := 1 - volumes.sum() / filled.sum():
        note = (
            "A first or last bar that has prices but no volume is taken to trade as much as the "
            f"bar beside it. That is {guessed:.0%} of the volume."
        )
        notes.append(Caution(note) if guessed > 0.1 else note)
    return replace(history, volumes=filled)


def _refuse_running_totals(history: History) -> None:
    changes = np.diff(history.volumes)[np.diff(history.days) == 0]
    if len(changes) >= 30 and (changes >= 0).all() and np.mean(changes > 0) > 0.5:
        raise ForecastError(
            "The volumes only rise through each day, as running totals do: "
            "set volume_column to each bar's own volume",
            "volume_column",
        )
