"""The limits on a schedule, one class each."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from blocksale.model.arrays import Flags, Ints, has_any
from blocksale.model.limits.bounds import Bounds


@dataclass(frozen=True, eq=False)
class Limit(ABC):
    field: str  # of the request, which a violation names
    shares: Ints  # at each step
    wording: str = ""  # of a violation, with the step's `trade`, the total `done` and this `limit`

    @abstractmethod
    def tighten(self, bounds: Bounds) -> None:
        """Put this limit into bounds that are still being made."""

    @abstractmethod
    def can_bind(self, bounds: Bounds) -> bool:
        """False only if it rules nothing out. A prover need then not support it."""

    @abstractmethod
    def broken(self, schedule: Ints, quantity: int) -> Flags:
        """The steps at which a schedule breaks it."""


@dataclass(frozen=True, eq=False)
class MinPerStep(Limit):
    wording: str = "Trades {trade:,} shares, under the minimum of {limit:,}"

    def tighten(self, bounds: Bounds) -> None:
        bounds.least = np.maximum(bounds.least, self.shares)

    def can_bind(self, bounds: Bounds) -> bool:
        return has_any(self.shares)

    def broken(self, schedule: Ints, quantity: int) -> Flags:
        return schedule < self.shares


@dataclass(frozen=True, eq=False)
class MaxPerStep(Limit):
    wording: str = "Trades {trade:,} shares, over the cap of {limit:,}"

    def tighten(self, bounds: Bounds) -> None:
        bounds.most = np.minimum(bounds.most, self.shares)

    def can_bind(self, bounds: Bounds) -> bool:
        return has_any(self.shares < bounds.quantity)

    def broken(self, schedule: Ints, quantity: int) -> Flags:
        return schedule > self.shares


@dataclass(frozen=True, eq=False)
class LotSize(Limit):
    """The total is a whole number of lots until the block is done. All steps have one size."""

    wording: str = "Leaves a part of a lot of {limit:,} traded before the block is done"

    def tighten(self, bounds: Bounds) -> None:
        bounds.lot = int(self.shares[0])

    def can_bind(self, bounds: Bounds) -> bool:
        return bounds.lot > 1

    def broken(self, schedule: Ints, quantity: int) -> Flags:
        done = schedule.cumsum()
        return np.asarray((schedule > 0) & (done % self.shares != 0) & (done < quantity))


@dataclass(frozen=True, eq=False)
class MinTrade(Limit):
    """A step trades nothing, or at least this. All steps have one size."""

    wording: str = MinPerStep.wording

    def tighten(self, bounds: Bounds) -> None:
        bounds.min_trade = int(self.shares[0])

    def can_bind(self, bounds: Bounds) -> bool:
        return bounds.min_trade_binds

    def broken(self, schedule: Ints, quantity: int) -> Flags:
        return (schedule > 0) & (schedule < self.shares)


@dataclass(frozen=True, eq=False)
class MinDone(Limit):
    wording: str = "Has done {done:,} shares, under the milestone of {limit:,}"

    def tighten(self, bounds: Bounds) -> None:
        bounds.min_done = np.maximum(bounds.min_done, self.shares)

    def can_bind(self, bounds: Bounds) -> bool:
        return has_any(self.shares[:-1])

    def broken(self, schedule: Ints, quantity: int) -> Flags:
        return schedule.cumsum() < self.shares


@dataclass(frozen=True, eq=False)
class MaxDone(Limit):
    wording: str = "Has done {done:,} shares, over the milestone of {limit:,}"

    def tighten(self, bounds: Bounds) -> None:
        bounds.max_done = np.minimum(bounds.max_done, self.shares)

    def can_bind(self, bounds: Bounds) -> bool:
        return has_any(self.shares < bounds.quantity)

    def broken(self, schedule: Ints, quantity: int) -> Flags:
        return schedule.cumsum() > self.shares
