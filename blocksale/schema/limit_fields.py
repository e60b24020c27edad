"""The fields that say which schedules are allowed, and their translation into arrays."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import Field

from blocksale.model.arrays import Flags, Floats, Ints, has_any
from blocksale.model.limits import Limit, Limits
from blocksale.model.limits.rules import LotSize, MaxDone, MaxPerStep, MinDone, MinPerStep, MinTrade
from blocksale.schema.block import Block
from blocksale.schema.clock_fields import ClockFields, Timetable, timetable_of
from blocksale.schema.fields import (
    MAX_SHARES,
    Amounts,
    Milestones,
    Number,
    Shares,
    SharesPerStep,
    SomeShares,
)

UNLIMITED = {"min_per_step": 0, "max_per_step": MAX_SHARES, "min_done": 0, "max_done": MAX_SHARES}
_ANY_TOTAL = 10**18  # a schedule that is evaluated may add up to more than any block
_NO_VOLUME = "Trades {trade:,} shares where the market has no volume"
_RULED_OUT = "Trades {trade:,} shares at a time that is ruled out"


class LimitFields(ClockFields):
    min_per_step: SharesPerStep | None = Field(
        None, description="The least to trade, in shares: one number, or one for each step."
    )
    max_per_step: SharesPerStep | None = Field(
        None,
        description="The most to trade, in shares: one number, or one for each step. "
        "0 is a blackout.",
    )
    volumes: Amounts | None = Field(
        None, description="The market's volume at each step, in shares."
    )
    max_participation: Annotated[Number, Field(gt=0, le=1)] | None = Field(
        None,
        description="The fraction of each step's volume that may be traded: 0.1 is 10%. "
        "The cap is rounded down to whole shares.",
    )
    lot_size: SomeShares = Field(
        1, description="Trades are multiples of this many shares; the last takes any remainder."
    )
    min_trade: Shares | None = Field(
        None, description="Every trade is 0 or at least this many shares, the last one too."
    )
    min_done: Milestones | None = Field(
        None,
        description="For each step, the least shares of this request done by its end; "
        "null for no limit.",
    )
    max_done: Milestones | None = Field(
        None,
        description="For each step, the most shares of this request done by its end; "
        "null for no limit.",
    )


def limits_of(order: LimitFields, volumes: Floats | None, no_volume: Flags | None) -> Limits:
    rules = _rules(order, timetable_of(order), volumes, no_volume)
    return Limits.of(order.quantity, len(order.prices), list(rules))


def stated_limits(order: LimitFields, timetable: Timetable) -> dict[str, Ints]:
    """The fields in `UNLIMITED` at each step, with the limits by the clock worked in."""
    rules = list(_rules(order, timetable, None, None))
    limits = Limits.of(MAX_SHARES, len(order.prices), rules)
    arrays = limits.least, limits.most, limits.min_done, limits.max_done
    return dict(zip(UNLIMITED, arrays, strict=True))


def _rules(
    order: LimitFields, timetable: Timetable, volumes: Floats | None, no_volume: Flags | None
) -> Iterator[Limit]:
    """One for each field that is given, in the order in which violations are listed."""

    def stated(field: str, unlimited: int = 0) -> tuple[str, Ints]:
        return field, shares_per_step(order, getattr(order, field), unlimited)

    if order.min_per_step is not None:
        field, least = stated("min_per_step")
        yield MinPerStep(field, least * ~timetable.closed)
    if order.max_per_step is not None:
        yield MaxPerStep(*stated("max_per_step"))
    if volumes is not None and order.max_participation is not None:
        yield MaxPerStep("max_participation", volume_caps(volumes, order.max_participation))
    if no_volume is not None:
        yield MaxPerStep("temporary_impact", MAX_SHARES * ~no_volume, _NO_VOLUME)
    if order.lot_size > 1:
        yield LotSize(*stated("lot_size"))
    if order.min_trade:
        yield MinTrade(*stated("min_trade"))
    if order.min_done is not None:
        yield MinDone(*stated("min_done"))
    if order.max_done is not None:
        yield MaxDone(*stated("max_done", _ANY_TOTAL))
    if has_any(timetable.outside_window):
        yield MaxPerStep("window", MAX_SHARES * ~timetable.outside_window, _RULED_OUT)
    if order.blackouts:
        yield MaxPerStep("blackouts", MAX_SHARES * ~timetable.blacked_out, _RULED_OUT)
    if timetable.marks:
        least, most = shares_per_step(order, None, 0), shares_per_step(order, None, _ANY_TOTAL)
        for mark in timetable.marks:
            totals, tighter = (least, max) if mark.is_minimum else (most, min)
            totals[mark.step] = tighter(totals[mark.step], mark.shares)
        yield MinDone("milestones", least)
        yield MaxDone("milestones", most)


def shares_per_step(
    order: Block, values: int | list[int] | list[int | None] | None, unlimited: int
) -> Ints:
    if isinstance(values, list):
        return np.array([unlimited if value is None else value for value in values], np.int64)
    return np.full(len(order.prices), unlimited if values is None else values, np.int64)


def volume_caps(volumes: Floats, participation: float) -> Ints:
    """The whole part of each product as it is written in decimals: 0.57 of 100 is 57."""
    share, shares = _as_written(participation), volumes.astype(np.int64)
    if share.denominator <= 1000 and not has_any(shares != volumes):  # this fits in 64 bits
        return shares * share.numerator // share.denominator
    products = volumes * participation
    caps = products.astype(np.int64)
    doubtful = np.abs(products - np.rint(products)) <= 1e-14 * products
    if doubtful.any():
        distinct, which = np.unique(volumes[doubtful], return_inverse=True)
        exact = [int(Fraction(repr(volume)) * share) for volume in distinct.tolist()]
        caps[doubtful] = np.array(exact, dtype=np.int64)[which]
    return caps


@lru_cache
def _as_written(number: float) -> Fraction:
    return Fraction(repr(number))
