"""A part of an order as an order of its own: the steps between two times, or what is left."""

from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from blocksale.model.arrays import Flags, Floats
from blocksale.model.problem import Problem
from blocksale.schema import spellings
from blocksale.schema.clock_fields import LISTS_BY_THE_CLOCK, blaming, timeline_of, timetable_of
from blocksale.schema.errors import refuse
from blocksale.schema.limit_fields import UNLIMITED, shares_per_step, stated_limits
from blocksale.schema.order import Order, problem_of
from blocksale.schema.source import with_warning
from blocksale.schema.timeline import MIDNIGHT, Timeline
from blocksale.schema.timestamps import TimeError

Fields = dict[str, Any]

_BY_THE_CLOCK = {"window", *LISTS_BY_THE_CLOCK}


def between(order: Order, start: str | None, end: str | None) -> Fields:
    """Steps between two days stay, closed, because the price moves in them too."""
    timeline = timeline_of(order)
    for name, text in (("start", start), ("end", end)):
        with blaming(name):
            if text:
                spellings.moment(text)
    with blaming("start" if start else "end"):
        inside = timeline.within(spellings.span(f"{start or ''} to {end or ''}"))
        if not inside.any():
            raise TimeError(f"The window holds none of the steps, which run from {timeline}")
    first, last = np.flatnonzero(inside)[[0, -1]].tolist()
    inside[:first] = inside[last:] = True  # those are cut off, and need no closing
    return _part(order, _step_by_step(order, closed=~inside), range(first, last + 1), done=0)


def first_steps(order: Order, count: int) -> Fields:
    """The whole block in fewer steps, without the options that speak of all of them."""
    fields = _step_by_step(order)
    for name in ("horizons", "start"):
        fields.get("options", {}).pop(name, None)
    return _part(order, fields, range(count), done=0)


def rest_of(
    order: Order, now: str | None, done: str | int | None, trades: Floats | None = None
) -> Fields:
    """The steps that have not begun, and the shares not yet done.

    `trades` has the shares done in each step. By default they have followed the volume.
    """
    timeline = timeline_of(order)
    first = timeline.begun(instant_of(timeline, now)) if now else 0
    if first == len(timeline):
        refuse(f"No step is left: they run from {timeline}", "now")
    shares = shares_done(order.quantity, done)
    fields = _step_by_step(order)
    if order.urgency:  # the whole order's aversion, so that an order on track goes on as planned
        fields["risk_aversion"] = problem_of(order).risk_aversion
        del fields["urgency"]
    if now and shares and not first:  # 1:30 may have meant 13:30
        _warn(fields, f"Shares are done, but at {now} no step has begun: they run from {timeline}.")
    return _part(order, fields, range(first, len(timeline)), shares, trades)


def instant_of(timeline: Timeline, now: str) -> datetime:
    with blaming("now"):
        return timeline.instant(spellings.moment(now), whole_day=MIDNIGHT)


def shares_done(quantity: int, done: str | int | None) -> int:
    with blaming("done"):
        shares = round(spellings.portion(str(done or 0)).of(quantity))
    if shares >= quantity:
        refuse(f"Nothing is left of the {quantity:,} shares", "done")
    return shares


def _step_by_step(order: Order, closed: Flags | None = None) -> Fields:
    """The order's fields, with the limits by the clock turned into lists that can be cut."""
    fields = order.model_dump(exclude_unset=True, exclude_none=True, exclude=_BY_THE_CLOCK)
    timetable = timetable_of(order)
    if closed is not None:
        timetable = replace(timetable, outside_window=timetable.outside_window | closed)
    for name, limits in stated_limits(order, timetable).items():
        unlimited = UNLIMITED[name]
        if (limits != shares_per_step(order, getattr(order, name), unlimited)).any():
            blank = None if name.endswith("_done") else unlimited
            fields[name] = [blank if each == unlimited else each for each in limits.tolist()]
    return fields


def _part(
    order: Order, fields: Fields, steps: range, done: int, trades: Floats | None = None
) -> Fields:
    first, end = steps.start, steps.stop
    due = max((each or 0 for each in fields.get("min_done", ())[:first]), default=0)
    if due > done:
        _warn(
            fields, f"A milestone is missed: {due:,} shares were due by now, and {done:,} are done."
        )
    if caps := [each for each in fields.get("max_done", ())[end - 1 :] if each is not None]:
        fields["max_done"][end - 1] = min(caps)
    transient = fields.get("transient_impact", {})
    for holder in (fields, transient):
        holder |= {name: each[first:end] for name, each in holder.items() if isinstance(each, list)}
    if transient.get("half_life") == []:  # the last step has no move to the next
        transient["half_life"] = 0
    if transient and (first or done):
        transient["initial"] = _unfaded(problem_of(order), first, done, trades)
    if any(most is not None and most < done for most in fields.get("max_done", ())):
        _warn(fields, "More is done than max_done allows, so nothing trades until that has passed.")
    for name in fields.keys() & {"min_done", "max_done"}:
        fields[name] = [each and max(each - done, 0) for each in fields[name]]
    if done:
        fields["quantity"] -= done
        fields["already_sold"] = fields.get("already_sold", 0) + done
    return fields


def _unfaded(problem: Problem, first: int, done: int, trades: Floats | None) -> float:
    """The shares whose transient impact is still in the price at the first step that is left."""
    impact = problem.transient
    assert impact is not None
    if trades is None:
        pace = problem.temporary.sizes if problem.volumes is None else problem.volumes
        pace = (pace * (problem.limits.most > 0))[:first]
        if not pace.any():  # then they were traded just now
            return _unfaded(problem, first, 0, np.zeros(problem.steps)) + done
        trades = np.pad(done * pace / pace.sum(), (0, problem.steps - first))
    at_starts = np.append(impact.initial, impact.unfaded(trades) * impact.retention)
    return float(at_starts[first] + trades[first:].sum())


def _warn(fields: Fields, warning: str) -> None:
    fields["source"] = with_warning(fields.get("source", {}), warning)
