"""Finding the first milestone that cannot be met, and the nearest value that can, by halving."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from blocksale.model.arrays import Ints
from blocksale.model.limits.gapped_paths import GappedPaths
from blocksale.model.limits.limits import Limits

_NO_LIMIT = 10**18
_MOST_RANGES = 500_000  # over all tries, where each one is a loop in Python


class Miss(NamedTuple):
    step: int
    is_minimum: bool
    nearest: int | None  # None if finding it is too much work; the miss may then come later
    has_others: bool = True  # whether `nearest` was found with other milestones in force
    is_the_only_one: bool = False


def keeping(limits: Limits, count: int) -> Limits:
    """The limits with only the first milestones. Each step has two: its most, then its least."""
    marks = _marks(limits)
    marks[count:] = np.tile([_NO_LIMIT, 0], len(limits.least))[count:]
    return _with_marks(limits, marks)


def first_miss(limits: Limits) -> Miss:
    """The limits must be impossible, and possible without their milestones."""
    tries = _Tries()
    binding = np.column_stack((limits.max_done < limits.quantity, limits.min_done > 0))
    given = np.flatnonzero(binding)
    met = tries.last_possible(lambda count: keeping(limits, given[count]), 0, len(given))
    place = int(given[met])
    step, is_minimum = place // 2, bool(place % 2)
    loosest = 0 if is_minimum else limits.quantity

    def moved(base: Limits, value: int) -> Limits:
        changed = _marks(base)
        changed[place] = value
        return _with_marks(base, changed)

    is_the_only_one = tries.is_possible(moved(limits, loosest))
    base = limits if is_the_only_one else keeping(limits, place)
    nearest = tries.last_possible(
        lambda value: moved(base, value), loosest, int(_marks(limits)[place])
    )
    if tries.ran_out:
        return Miss(step, is_minimum, None)
    has_others = len(given) > 1 if is_the_only_one else met > 0
    return Miss(step, is_minimum, nearest, has_others, is_the_only_one)


class _Tries:
    def __init__(self) -> None:
        self.ran_out = False
        self._ranges = 0

    def is_possible(self, limits: Limits) -> bool:
        self.ran_out = self._ranges > _MOST_RANGES
        if self.ran_out:
            return False
        if isinstance(limits.paths, GappedPaths):
            self._ranges += len(limits.least) + len(limits.paths.ranges.steps)
        return limits.is_possible

    def last_possible(self, limits_at: Callable[[int], Limits], good: int, bad: int) -> int:
        while abs(bad - good) > 1 and not self.ran_out:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if self.is_possible(limits_at(middle)) else (good, middle)
        return good


def _marks(limits: Limits) -> Ints:
    return np.column_stack((limits.max_done, limits.min_done)).ravel()


def _with_marks(limits: Limits, marks: Ints) -> Limits:
    return replace(limits, max_done=marks[::2], min_done=marks[1::2])
