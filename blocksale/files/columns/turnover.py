"""Turnover is price times volume, which tells the two apart and shows the volume's unit."""

from typing import NamedTuple

import numpy as np

from blocksale.files.cells.vocabulary import Role
from blocksale.files.columns.column import FEW_ROWS, Column, Layout, Sizes, known

_MOST_COLUMNS = 30


class Turnover(NamedTuple):
    column: Column
    ratio: float
    """Its usual ratio to price times volume."""
    spread: float
    """How far that ratio strays from row to row."""

    @property
    def power(self) -> int:
        return round(float(np.log10(self.ratio)))

    @property
    def misfit(self) -> float:
        """How far the ratio is from its power of ten, as a share of it."""
        return float(abs(np.log(self.ratio / 10.0**self.power)))

    @property
    def is_named(self) -> bool:
        return self.column.role == Role.TURNOVER or bool(self.column.senses & {"amount", "value"})

    @property
    def is_exact(self) -> bool:
        """Trades are at the bar's mean price, not at its close, so some misfit remains."""
        return self.misfit < (0.15 if self.is_named else 0.04)


def find_turnover(
    layout: Layout, numeric: list[Column], price: Column, volume: Column
) -> Turnover | None:
    others = [c for c in numeric if c.role in (Role.TURNOVER, Role.UNKNOWN)]
    found = [
        turnover
        for column in others[:_MOST_COLUMNS]
        if column not in (price, volume)
        and (turnover := as_turnover(layout, price, volume, column))
    ]
    found = [turnover for turnover in found if turnover.is_named or turnover.is_exact]
    return min(found, key=lambda t: (not t.is_exact, not t.is_named, t.misfit), default=None)


def as_turnover(layout: Layout, price: Column, volume: Column, money: Column) -> Turnover | None:
    """The column as a turnover, if it keeps step with price times volume."""
    prices, volumes, sums = (np.log(abs(layout.sizes[c])) for c in (price, volume, money))
    ratios = known(sums - prices - volumes)
    if not len(ratios) or (spread := _spread(ratios)) > 0.1:
        return None
    turnover = Turnover(money, float(np.exp(np.median(ratios))), spread)
    if len(ratios) < 3:
        return turnover if turnover.is_named or money.role == Role.VOLUME else None
    if money.role == Role.TURNOVER or len(ratios) < FEW_ROWS:
        return turnover
    # A count of trades, or a volume adjusted for a split, keeps step with the volume alone.
    follows_price = _spread(sums - volumes) >= 0.3 * spread
    follows_volume = turnover.is_named or _spread(volumes) > 3 * spread
    return turnover if follows_price and follows_volume else None


def _spread(logs: Sizes) -> float:
    return float(np.nanquantile(abs(logs - np.nanmedian(logs)), 0.8))
