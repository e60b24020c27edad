"""Why no schedule meets an order's limits, and the nearest thing that would work."""

from typing import NoReturn

import numpy as np

from blocksale.model.limits import Limits
from blocksale.model.limits.milestones import Miss, first_miss, keeping
from blocksale.model.limits.paths import Paths
from blocksale.schema.clock_fields import Timetable, timeline_of, timetable_of
from blocksale.schema.errors import listed, refuse
from blocksale.schema.fields import MAX_SHARES
from blocksale.schema.limit_fields import LimitFields

_OTHER_LIMITS = (
    *("min_per_step", "max_per_step", "max_participation", "min_trade"),
    *("window", "blackouts"),
)


def refuse_if_impossible(order: LimitFields, limits: Limits) -> None:
    if limits.is_possible:
        return
    _check_forced_steps(order, limits)
    if not limits.paths.is_complete and Paths(limits).finishes.steps.size:
        refuse(
            "It is so near the caps that the totals over this many steps are too scattered to "
            "search, and no schedule was found: lower it, raise the caps or use fewer steps",
            "min_trade",
        )
    limits = limits.for_any_quantity()
    if not (order.min_done or order.max_done or order.milestones):
        _refuse_quantity(order, limits)
    without_milestones = keeping(limits, 0)
    if without_milestones.is_possible:
        _refuse_milestone(order, timetable_of(order), limits, first_miss(limits))
    if any(limits.paths.quantities_around()):
        _refuse_quantity(order, limits)
    _refuse_quantity(order, without_milestones, ". The milestones must then change too")


def _check_forced_steps(order: LimitFields, limits: Limits) -> None:
    stuck = (limits.least > 0) & (limits.least_trade > limits.most)
    for step in np.flatnonzero(stuck)[:1].tolist():
        least, most = limits.least_trade[step], limits.most[step]
        subject = _subject(order, step)
        if least > limits.least[step] <= most:
            refuse(
                f"{subject} must trade, but is capped at {most:,} shares: "
                f"lower min_trade to {most:,}, raise that cap, or let that step rest",
                "min_trade",
            )
        where = ("min_per_step", *([step] if isinstance(order.min_per_step, list) else []))
        if order.volumes and not order.volumes[step] and not most:
            refuse(f"{subject} has no volume, so it cannot trade: give it no minimum", *where)
        refuse(
            f"{subject} must trade {least:,} shares but is capped at {most:,}: "
            "raise that cap, or give that step a lower minimum",
            *where,
        )


def _subject(order: LimitFields, step: int) -> str:
    return timeline_of(order).name(step).capitalize()


def _refuse_milestone(
    order: LimitFields, timetable: Timetable, limits: Limits, miss: Miss
) -> NoReturn:
    step, is_minimum, nearest = miss.step, miss.is_minimum, miss.nearest
    name = "min_done" if is_minimum else "max_done"
    given = getattr(limits, name)[step]
    marks = (mark for mark in timetable.marks if mark[:3] == (is_minimum, step, given))
    where = next((mark.location for mark in marks), (name, step))
    if nearest is None:
        refuse("The milestones from this one on cannot all be met: loosen them", *where)
    causes = [f"a quantity of {limits.quantity:,}"]
    causes += [each for each in _OTHER_LIMITS if getattr(order, each) is not None]
    if isinstance(order.max_per_step, list) and set(order.max_per_step) == {0, MAX_SHARES}:
        causes[causes.index("max_per_step")] = "the closed steps"  # as a re-plan writes them
    causes += ["lot_size"] * (limits.lot > 1)
    causes += ["the steps without volume"] * bool(order.volumes and not all(order.volumes))
    causes += ["the other milestones"] * miss.has_others
    timeline = timeline_of(order)
    by = f"{'the end of ' * timeline.daily}{timeline.end_of(step)}"
    fact = f"at most {nearest:,} shares can" if is_minimum else f"at least {nearest:,} shares must"
    refuse(
        f"With {listed(causes)}, {fact} be done by {by}, not {given:,}: "
        f"{'lower' if is_minimum else 'raise'} it to {nearest:,}"
        + ("" if miss.is_the_only_one else ". A later milestone must change too"),
        *where,
    )


def _refuse_quantity(order: LimitFields, limits: Limits, also: str = "") -> NoReturn:
    below, above = limits.paths.quantities_around()
    quantity = limits.quantity
    terms = [f"lots of {limits.lot:,}"] * (limits.lot > 1)
    terms += [f"trades of {limits.min_trade:,} or more"] * (limits.min_trade > 1)
    shares = f"shares in {listed(terms)}" if terms else "shares"
    if below and above:
        refuse(
            f"These limits cannot trade exactly {quantity:,} {shares}: "
            f"trade {below:,} or {above:,}, or widen the limits{also}",
            "quantity",
        )
    if above:
        minimum = "min_per_step" if limits.least.any() else "min_trade"
        refuse(
            f"These limits trade at least {above:,} {shares}, not {quantity:,}: "
            f"raise the quantity or lower {minimum}{also}",
            "quantity",
        )
    if below:
        refuse(
            f"These limits can trade at most {below:,} {shares}, not {quantity:,}: "
            f"lower the quantity, raise the caps or add steps{also}",
            "quantity",
        )
    for step in np.flatnonzero(limits.least_lots > limits.most_lots)[:1].tolist():
        refuse(
            f"{_subject(order, step)} must trade {limits.least_trade[step]:,} to "
            f"{limits.most[step]:,} shares, and no whole number of lots lies between: "
            "widen its limits or use a smaller lot",
            "lot_size",
        )
    if largest := int(limits.most.max()):
        refuse(
            f"No step may trade over {largest:,} shares: lower it or raise the caps", "min_trade"
        )
    if timetable_of(order).closed.all():
        refuse("No step is left in which to trade: shorten them, or widen the window", "blackouts")
    refuse("No step may trade: give some step a cap, and a volume, above 0", "quantity")
