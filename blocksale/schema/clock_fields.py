"""The limits that a desk states by the clock, and what they come to at each step."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from blocksale.model.arrays import Flags
from blocksale.schema import spellings
from blocksale.schema.block import Block
from blocksale.schema.errors import refuse
from blocksale.schema.fields import Input, Labels, as_text, int_if_whole
from blocksale.schema.source import Source
from blocksale.schema.timeline import Timeline
from blocksale.schema.timestamps import TimeError

_MOST_ITEMS = 500
_LONGEST = 80


def _spelt_as(read: Callable[[str], object]) -> BeforeValidator:
    """The value stays as it was sent, once it is known to be readable."""

    def check(value: Any) -> Any:
        value = as_text(int_if_whole(value))
        if len(str(value)) > _LONGEST:
            refuse(f"It is over {_LONGEST} characters long: give one value")
        with blaming():
            read(str(value))
        return value

    return BeforeValidator(check)


_Span = Annotated[str, _spelt_as(spellings.span)]
_Portion = Annotated[int | str, _spelt_as(spellings.portion)]
_FEW = Field(max_length=_MOST_ITEMS, fail_fast=True)


class Milestone(Input):
    """How much of `quantity` is done by a time: a number of shares, or a text such as `50%`."""

    by: Annotated[str, _spelt_as(spellings.moment)] = Field(
        description="Such as `12:00` or `2025-05-20 12:00`. A date alone is that day's end."
    )
    at_least: _Portion | None = Field(
        None, description="The least that is done. A time inside a step binds the step before."
    )
    at_most: _Portion | None = Field(
        None, description="The most that is done. A time inside a step binds that step."
    )

    @model_validator(mode="after")
    def _has_amount(self) -> Self:
        if self.at_least is None and self.at_most is None:
            refuse("Say how much is done by then: add at_least or at_most")
        return self


class ClockFields(Block):
    timestamps: Labels | None = Field(
        None,
        description="A text for each step, carried through to the outputs. For `window`, "
        "`blackouts` and `milestones`, it is the step's start in ISO 8601.",
    )
    source: Source | None = Field(None, description="What the forecast assumed.")
    window: _Span | None = Field(
        None,
        description="Each day's hours, such as `10:00-15:30` or `-12:30`. "
        "Only steps that lie wholly inside them trade.",
    )
    blackouts: Annotated[list[_Span], _FEW] | None = Field(
        None,
        description="Spans such as `12:00-12:30`, `2025-05-20` or "
        "`2025-05-20 12:00-2025-05-20 14:00`. No step that touches one trades.",
    )
    milestones: Annotated[list[Milestone], _FEW] | None = Field(
        None, description='Such as `{"by": "12:00", "at_least": "50%"}`, or with `at_most`.'
    )


LISTS_BY_THE_CLOCK = ("blackouts", "milestones")  # every other list has a value for each step


class Mark(NamedTuple):
    """One amount of one milestone, at the step whose end it binds."""

    is_minimum: bool
    step: int
    shares: int
    place: int  # in `milestones`

    @property
    def location(self) -> tuple[str, int, str]:
        return "milestones", self.place, "at_least" if self.is_minimum else "at_most"


@dataclass(frozen=True)
class Timetable:
    outside_window: Flags
    blacked_out: Flags
    marks: list[Mark]

    @property
    def closed(self) -> Flags:
        return self.outside_window | self.blacked_out


def timeline_of(order: ClockFields) -> Timeline:
    return Timeline(len(order.prices), order.timestamps, order.source)


def timetable_of(order: ClockFields) -> Timetable:
    outside, blacked_out = np.zeros(len(order.prices), bool), np.zeros(len(order.prices), bool)
    if not (order.window or order.blackouts or order.milestones):
        return Timetable(outside, blacked_out, [])
    timeline = timeline_of(order)
    if order.window:
        with blaming("window"):
            outside = ~_some(timeline.within(spellings.span(order.window)), timeline)
    for place, text in enumerate(order.blackouts or ()):
        with blaming("blackouts", place):
            blacked_out |= _some(timeline.touching(spellings.span(text)), timeline)
    marks: list[Mark] = []
    for place, milestone in enumerate(order.milestones or ()):
        with blaming("milestones", place, "by"):
            marks += _marks(milestone, place, timeline, order.quantity)
    return Timetable(outside, blacked_out, marks)


@contextmanager
def blaming(*location: str | int) -> Iterator[None]:
    try:
        yield
    except (TimeError, spellings.SpellingError) as error:
        refuse(str(error), *location)


def _some(steps: Flags, timeline: Timeline) -> Flags:
    if not steps.any():  # most likely, the span is on another zone's clock
        raise TimeError(f"It holds none of the steps, which run from {timeline}")
    return steps


def _marks(milestone: Milestone, place: int, timeline: Timeline, quantity: int) -> Iterator[Mark]:
    """A time inside a step, or a part of a share, is rounded the way that keeps the promise."""
    instant = timeline.instant(spellings.moment(milestone.by), whole_day=spellings.DAY)
    for is_minimum, amount in ((True, milestone.at_least), (False, milestone.at_most)):
        if amount is None:
            continue
        shares = spellings.portion(str(amount)).of(quantity)
        steps = timeline.ended(instant) if is_minimum else timeline.begun(instant)
        if not steps:
            raise TimeError(f"No step is over by then: they run from {timeline}")
        yield Mark(is_minimum, steps - 1, math.ceil(shares) if is_minimum else int(shares), place)
