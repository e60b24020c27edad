"""All of an order's limits together, and the schedules that they allow.

The shares done so far are a whole number of lots until the *finishing step*, whose trade takes
all that is left. So a schedule is a path of whole lots and a choice of that step.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from blocksale.model.arrays import Floats, Ints, has_any, least_from_here, running_total
from blocksale.model.caching import cached
from blocksale.model.limits.bounds import Bounds
from blocksale.model.limits.gapped_paths import GappedPaths
from blocksale.model.limits.paths import Paths
from blocksale.model.limits.projection import bent_through, shared_out
from blocksale.model.limits.rules import Limit

MAX_SHARES = 10**12


@dataclass(eq=False)
class Limits(Bounds):
    """The searches go by the bounds. `allows` goes by the rules that those came from."""

    rules: Sequence[Limit]

    @classmethod
    def of(cls, quantity: int, steps: int, rules: Sequence[Limit]) -> Self:
        none, any_number = np.zeros(steps, np.int64), np.full(steps, MAX_SHARES)
        limits = cls(quantity, 1, none, any_number, 0, none, any_number, rules)
        for rule in rules:
            rule.tighten(limits)
        limits.max_done = np.minimum(limits.max_done, quantity)
        return limits

    def for_any_quantity(self) -> Self:
        """With `max_done` as it was given, and not cut to the block."""
        return replace(self, max_done=self.of(MAX_SHARES, len(self.least), self.rules).max_done)

    @cached
    def binding(self) -> list[Limit]:
        return [rule for rule in self.rules if rule.can_bind(self)]

    @cached
    def earliest_finish(self) -> int:
        """The first step that needs treating as a finishing step."""
        if self.quantity % self.lot == 0:
            return len(self.least) - 1  # an earlier end is a path that then stands still
        held_back = np.flatnonzero(self.max_done < self.quantity).max(initial=-1)
        return max(int(np.flatnonzero(self.least).max(initial=0)), int(held_back) + 1)

    @cached
    def corridor(self) -> tuple[Ints, Ints]:
        """Before each step, a range of lots that holds every schedule not yet finished."""
        room, owed = running_total(self.most), running_total(self.least)
        due, allowed = self.min_done.copy(), np.minimum(self.max_done, self.quantity)
        due[-1] = self.quantity
        low = room[:-1] - least_from_here(room[1:] - due)
        high = owed[:-1] + least_from_here(allowed - owed[1:])
        slowest, fastest = self.paths.reach
        return np.maximum(slowest, -(-low // self.lot)), np.minimum(fastest, high // self.lot)

    @cached
    def finishing_range(self) -> tuple[Ints, Ints]:
        """The lots done from which each step could finish the block."""
        least = self.least_trade if self.quantity % self.lot else self.least
        slowest, fastest = self.paths.reach
        return (
            np.maximum(slowest, -((self.most - self.quantity) // self.lot)),
            np.minimum(fastest, (self.quantity - least) // self.lot),
        )

    @cached
    def paths(self) -> Paths:
        has_gaps = self.min_trade > self.lot and self.most_lots[self.least == 0].any()
        return GappedPaths(self) if has_gaps else Paths(self)

    @property
    def is_possible(self) -> bool:
        return self.paths.is_possible

    @cached
    def even_schedule(self) -> Ints:
        return self.in_proportion(np.ones(len(self.least)))

    def nearest(self, sold: Floats | Ints) -> Ints:
        """The allowed schedule that best follows `sold`, the shares done after each step."""
        return self.paths.following(np.asarray(sold, np.float64))

    def in_proportion(self, weights: Floats) -> Ints:
        """The allowed schedule nearest to one that trades in proportion to `weights`."""
        trades = self.quantity * (weights / weights.sum())
        if self.can_bind:
            most = self.most * (self.most >= self.min_trade) if self.min_trade else self.most
            trades = shared_out(self.quantity, trades, self.least, most)
        sold = trades.cumsum()
        if self.has_milestones:
            low, high = (np.minimum(lots[1:] * self.lot, self.quantity) for lots in self.corridor)
            sold = bent_through(sold, low, np.maximum(low, high + self.quantity % self.lot))
        return self.nearest(sold)

    def lots_before(self, schedule: Ints) -> Ints:
        """The whole lots that a schedule has done before each step."""
        return running_total(schedule)[:-1] // self.lot

    def allows(self, schedule: Ints) -> bool:
        is_broken = any(has_any(rule.broken(schedule, self.quantity)) for rule in self.rules)
        return bool(schedule.sum() == self.quantity and schedule.min() >= 0 and not is_broken)
