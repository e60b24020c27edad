"""What one unit of a column is worth. It is converted where the file proves it, or asked for."""

from typing import NamedTuple

import numpy as np

from blocksale.files.cells.vocabulary import Role, stated_lot, stated_scale, words
from blocksale.files.columns.column import Column, Layout, known
from blocksale.files.columns.turnover import Turnover
from blocksale.files.errors import PriceFileError, quote

_NANO = 1e-9
_DATABENTO = {"ts_event", "publisher_id"}
# Prices in pence or cents beside turnover in pounds or dollars; turnover in lakhs or crores.
_WESTERN_POWERS = (-2, -5, -7)
_TURKISH = {"hacim", "hacmi", "miktar", "miktari", "adet"}  # whose lot is one share


class Unit(NamedTuple):
    size: float = 1
    scale: int = 1
    """A header's thousands or millions, which a cell such as 1.2M has already."""


def price_unit(
    layout: Layout, price: Column, turnover: Turnover | None, given: float | None, notes: list[str]
) -> float:
    if given:
        notes.append(f"Prices are multiplied by {given:g}, as was asked.")
        return given
    sizes = known(abs(layout.sizes[price]))
    if (
        not len(sizes)
        or (sizes % 1).any()
        or np.median(sizes) < 1e7
        or any(n.power for n in price.numerals)
    ):
        return 1
    if turnover and turnover.is_exact and turnover.power == -9:
        proof = f"as the turnover in {turnover.column} shows"
    elif {column.name.rpartition(" ")[2] for column in layout.columns} >= _DATABENTO:
        proof = "as Databento writes them"
    elif np.median(sizes) < 1e9 and (sizes % 1e4).any():
        return 1  # dear, in a small currency
    else:
        raise PriceFileError(
            f"Prices such as {quote(price.sample[0])} in {price} may be in a tiny unit: "
            "set price_unit to the worth of one, such as 1e-9, or to 1 if they are right",
            "price_unit",
        )
    notes.append(f"Prices are read in units of 1e-9, {proof}. Set price_unit to change that.")
    return _NANO


def volume_unit(
    layout: Layout,
    volume: Column,
    turnover: Turnover | None,
    unit_of_price: float,
    given: float | None,
    notes: list[str],
) -> Unit:
    def noted(unit: Unit, reason: str) -> Unit:
        if unit != Unit():
            notes.append(f"Volumes are multiplied by {unit.size * unit.scale:,.12g}, {reason}.")
        return unit

    if given:
        return noted(Unit(given), "as was asked")
    sizes = known(layout.sizes[volume])
    lot, scale = stated_lot(volume.name), stated_scale(volume.name)
    power = _implied_power(turnover, unit_of_price) if turnover and turnover.is_exact else None
    if lot or scale:
        if lot and not scale and power == 0 and turnover and _money_unit(turnover):
            raise _ask(f"{volume} names lots, but the turnover in {turnover.column} shows shares")
        return noted(Unit(lot or 1, scale or 1), f"as the header {volume} says")
    if turnover and power is not None:
        # Hundredths of a lot of 100 are whole shares.
        in_hundredths = (sizes % 1).any() and np.allclose(
            sizes * 100, (sizes * 100).round(), 0, 1e-4
        )
        if 2 <= power <= 6 or (power == -1 and in_hundredths):
            reason = f"as the turnover in {turnover.column} shows. Set volume_unit to change that"
            return noted(Unit(10 ** (power if power > 0 else 2)), reason)
        if power == 0 or (not _may_be_lots(volume) and _leaves_shares(turnover, power)):
            return Unit()
    if turnover and (power is not None or _hints_at_lots(turnover)):
        raise _ask(
            f"{turnover.column} is {turnover.ratio:.3g} times the price times {volume}, "
            "so the volumes may be in lots, unless the prices need a price_unit"
        )
    if _may_be_lots(volume) and len(sizes) and ("lots" in volume.senses or (sizes % 100).any()):
        raise _ask(f"{volume} may count lots or shares, and nothing in the file tells")
    return Unit()


def _money_unit(turnover: Turnover) -> int | None:
    return stated_scale(turnover.column.name) or (
        1 if "currency" in turnover.column.senses else None
    )


def _implied_power(turnover: Turnover, unit_of_price: float) -> int | None:
    """The power of ten of the shares in one unit, if the turnover is in the unit that it states."""
    ratio = 10.0**turnover.power * (_money_unit(turnover) or 1)
    # Turnover is in the prices' own unit, unless it is too small for that.
    power = round(float(np.log10(ratio if ratio >= 1 else ratio / unit_of_price)))
    return power if -9 < power < 9 else None


def _leaves_shares(turnover: Turnover, power: int) -> bool:
    """Whether another unit of money explains the turnover better than lots do."""
    is_western = turnover.column.name.isascii() and "amount" not in turnover.column.senses
    return power in (-3, -6) or (power in _WESTERN_POWERS and turnover.is_named and is_western)


def _hints_at_lots(turnover: Turnover) -> bool:
    """An inexact ratio: of lots beside adjusted prices, or of a lot such as 500."""
    if "amount" in turnover.column.senses:
        return 0.03 < turnover.ratio < 0.3 or turnover.ratio > 30
    in_round_lots = abs(turnover.ratio / round(max(turnover.ratio, 50), -1) - 1) < 0.01
    return turnover.column.role == Role.TURNOVER and in_round_lots and not _money_unit(turnover)


def _may_be_lots(volume: Column) -> bool:
    said = set(words(volume.name))
    return bool(volume.senses & {"lots", "lots unsaid"}) and not said & {"股", *_TURKISH}


def _ask(cause: str) -> PriceFileError:
    return PriceFileError(
        f"{cause}: set volume_unit to the shares in one unit, such as 100, or 1", "volume_unit"
    )
