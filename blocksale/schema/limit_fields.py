"""The fields that say which schedules are allowed, and their translation into arrays."""

from fractions import Fraction
from typing import Annotated

import numpy as np
from pydantic import Field

from blocksale.model.arrays import Flags, Floats, Ints
from blocksale.model.limits import Limits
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


def limits_of(order: LimitFields, volumes: Floats | None, closed: Flags | None) -> Limits:
    timetable = timetable_of(order)
    stated = stated_limits(order, timetable)
    most = stated["max_per_step"]
    if volumes is not None and order.max_participation is not None:
        most = np.minimum(most, volume_caps(volumes, order.max_participation))
    if closed is not None:
        most[closed] = 0
    return Limits(
        quantity=order.quantity,
        lot=order.lot_size,
        least=stated["min_per_step"],
        most=most,
        min_trade=order.min_trade or 0,
        min_done=stated["min_done"],
        max_done=np.minimum(stated["max_done"], order.quantity),
    )


def stated_limits(order: LimitFields, timetable: Timetable) -> dict[str, Ints]:
    """The fields in `UNLIMITED` at each step, with the limits by the clock worked in."""
    limits = {
        name: shares_per_step(order, getattr(order, name), unlimited)
        for name, unlimited in UNLIMITED.items()
    }
    limits["min_per_step"][timetable.closed] = limits["max_per_step"][timetable.closed] = 0
    for mark in timetable.marks:
        name, tighter = ("min_done", max) if mark.is_minimum else ("max_done", min)
        limits[name][mark.step] = tighter(limits[name][mark.step], mark.shares)
    return limits


def shares_per_step(
    order: Block, values: int | list[int] | list[int | None] | None, unlimited: int
) -> Ints:
    if isinstance(values, list):
        return np.array([unlimited if value is None else value for value in values], np.int64)
    return np.full(len(order.prices), unlimited if values is None else values, np.int64)


def volume_caps(volumes: Floats, participation: float) -> Ints:
    """The whole part of each product as it is written in decimals: 0.57 of 100 is 57."""
    products = volumes * participation
    caps = products.astype(np.int64)
    share = Fraction(repr(participation))
    doubtful = np.abs(products - np.rint(products)) <= 1e-14 * products
    if share.denominator <= 1000:  # then whole volumes multiply out within 64 bits
        shares = volumes.astype(np.int64)
        is_whole = shares == volumes
        caps = np.where(is_whole, shares * share.numerator // share.denominator, caps)
        doubtful &= ~is_whole
    if doubtful.any():
        distinct, which = np.unique(volumes[doubtful], return_inverse=True)
        exact = [int(Fraction(repr(volume)) * share) for volume in distinct.tolist()]
        caps[doubtful] = np.array(exact, dtype=np.int64)[which]
    return caps
