"""Clock times into limits for each step: the window, blackouts, milestones and a new start."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from click import ClickException

from app.cli.flags import Fields
from app.cli.messages import flag, tell
from app.cli.timeline import Hours, TimeError, Timeline
from app.cli.values import DAY, Milestone, Moment, Portion, Span
from blocksale.schema.fields import MAX_SHARES

_MIDNIGHT = timedelta(0)


def with_times(fields: Fields, times: Fields, hours: Hours | None) -> Fields:
    """A valid order's fields, with the limits that the flags add for the whole order."""
    fields = dict(fields)
    for name in ("blackout", "min_done", "max_done"):
        for value in times.get(name, ()):
            with blaming(name):
                timeline = Timeline(fields.get("timestamps"), hours)
                if name == "blackout":
                    _black_out(fields, timeline, value)
                else:
                    _add_milestone(fields, timeline, name, value)
    if given := [name for name in ("start", "end") if name in times]:
        with blaming(given[0]):
            timeline = Timeline(fields.get("timestamps"), hours)
            _narrow(fields, timeline, times.get("start", _MIDNIGHT), times.get("end", DAY))
    return fields


def rest_of(
    fields: Fields, now: Moment | None, done: Portion | None, hours: Hours | None
) -> Fields:
    """What is left of an order: the steps that have not begun, and the shares not yet done."""
    fields, first = dict(fields), 0
    if now:
        with blaming("now"):
            timeline = Timeline(fields.get("timestamps"), hours)
            first = timeline.begun(timeline.instant(now, whole_day=_MIDNIGHT))
            if first == len(timeline.starts):
                raise TimeError(f"No step is left: they run from {timeline}")
    shares = shares_done(fields["quantity"], done)
    _drop_first(fields, first, shares)
    fields["quantity"] -= shares
    fields["already_sold"] = fields.get("already_sold", 0) + shares
    if any(most is not None and most < shares for most in fields.get("max_done") or ()):
        tell(["More is done than max_done allows, so nothing trades until that limit has passed."])
    for name in ("min_done", "max_done"):
        if fields.get(name):
            fields[name] = [each and max(each - shares, 0) for each in fields[name]]
    return fields


def shares_done(quantity: int, done: Portion | None) -> int:
    shares = round(done.of(quantity)) if done else 0
    if shares >= quantity:
        raise ClickException(f"--done: Nothing is left of the {quantity:,} shares of --quantity")
    return shares


@contextmanager
def blaming(name: str) -> Iterator[None]:
    try:
        yield
    except TimeError as error:
        raise ClickException(f"{flag(name)}: {error}") from None


def _per_step(fields: Fields, name: str, default: int | None) -> list[int | None]:
    value = default if fields.get(name) is None else fields[name]
    return list(value) if isinstance(value, list) else [value] * len(fields["prices"])


def _close(fields: Fields, steps: list[int]) -> None:
    closed = set(steps)
    for name, default in (("max_per_step", MAX_SHARES), ("min_per_step", 0)):
        if closed and (name == "max_per_step" or fields.get(name)):
            limits = _per_step(fields, name, default)
            fields[name] = [0 if step in closed else each for step, each in enumerate(limits)]


def _black_out(fields: Fields, timeline: Timeline, span: Span) -> None:
    if not (steps := timeline.touching(span)):  # most likely, it is on another zone's clock
        raise TimeError(f"It holds none of the steps, which run from {timeline}")
    _close(fields, steps)


def _add_milestone(fields: Fields, timeline: Timeline, name: str, milestone: Milestone) -> None:
    """A time inside a step, or a part of a share, is rounded the way that keeps the promise."""
    instant = timeline.instant(milestone.by, whole_day=DAY)
    amount = milestone.portion.of(fields["quantity"])
    if name == "min_done":
        steps, shares, tighter = timeline.ended(instant), math.ceil(amount), max
    else:
        steps, shares, tighter = timeline.begun(instant), math.floor(amount), min
    if not steps:
        raise TimeError(f"No step is over by then: they run from {timeline}")
    limits = fields[name] = _per_step(fields, name, None)
    before = limits[steps - 1]
    limits[steps - 1] = shares if before is None else tighter(before, shares)


def _narrow(fields: Fields, timeline: Timeline, start: timedelta, end: timedelta) -> None:
    spans = [Span(None, _MIDNIGHT, start), Span(None, end, DAY)]
    outside = {step for span in spans if span.start < span.end for step in timeline.touching(span)}
    inside = [step for step in range(len(timeline.starts)) if step not in outside]
    if not inside:
        raise TimeError(f"The window holds none of the steps, which run from {timeline}")
    # Between two days the steps stay, closed, because the price moves in them too.
    _close(fields, [step for step in outside if inside[0] < step < inside[-1]])
    if caps := [each for each in (fields.get("max_done") or ())[inside[-1] :] if each is not None]:
        fields["max_done"] = [*fields["max_done"][: inside[-1]], min(caps)]
    _keep(fields, slice(inside[-1] + 1))
    _drop_first(fields, inside[0], done=0)


def _drop_first(fields: Fields, steps: int, done: int) -> None:
    due = max((each or 0 for each in (fields.get("min_done") or ())[:steps]), default=0)
    if due > done:
        tell([f"A milestone is missed: {due:,} shares were due by now, and {done:,} are done."])
    _keep(fields, slice(steps, None))


def _keep(fields: Fields, steps: slice) -> None:
    """Every list at the top of a request has a value for each step."""
    fields |= {name: value[steps] for name, value in fields.items() if isinstance(value, list)}
