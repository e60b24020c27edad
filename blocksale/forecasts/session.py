"""The minutes of a day in which a market is open."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from blocksale.forecasts.clock import DAY, clock_of, stretches
from blocksale.model.arrays import Flags, Ints

_SURGE = 60  # minutes after the open, and before the close, that belong to those bells


@dataclass(frozen=True)
class Session:
    spells: tuple[tuple[int, int], ...]  # the start and the end of each stretch between breaks

    @classmethod
    def of(cls, is_open: Flags) -> Self:
        return cls(tuple(stretches(is_open)))

    @cached_property
    def is_open(self) -> Flags:
        is_open = np.zeros(DAY, dtype=np.bool_)
        for start, end in self.spells:
            is_open[start:end] = True
        return is_open

    @property
    def open(self) -> int:
        return self.spells[0][0]

    @property
    def close(self) -> int:
        return self.spells[-1][1]

    def __len__(self) -> int:
        return sum(end - start for start, end in self.spells)

    def spell_at(self, minutes: Ints) -> Ints:
        return np.searchsorted([start for start, _ in self.spells], minutes, side="right") - 1

    def nearest(self, minutes: Ints) -> Ints:
        """The open minute that is nearest to each."""
        opened = np.flatnonzero(self.is_open)
        return np.asarray(opened[np.searchsorted((opened[:-1] + opened[1:]) / 2, minutes)])

    def lies_within(self, other: "Session", slack: int) -> bool:
        opened = np.flatnonzero(self.is_open)
        return bool(np.abs(other.nearest(opened) - opened).max(initial=0) <= slack)

    def counterparts(self, other: "Session") -> Ints:
        """For each open minute, one like it in the other session. The surges follow the bells."""
        mine, theirs = np.flatnonzero(self.is_open), np.flatnonzero(other.is_open)
        surge = min(_SURGE, len(mine) // 3, len(theirs) // 3)
        between = other.nearest(np.clip(mine[surge:], theirs[surge], theirs[-surge - 1]))
        return np.concatenate(
            [theirs[:surge], between[: len(between) - surge], theirs[len(theirs) - surge :]]
        )

    def text(self, dawn: int) -> str:
        return " and ".join(f"{clock_of(a + dawn)} to {clock_of(b + dawn)}" for a, b in self.spells)
