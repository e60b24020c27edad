"""Why no schedule meets an order's limits, and the nearest thing that would work."""

from dataclasses import replace
from typing import NoReturn

import numpy as np

from blocksale.model.limits import Limits
from blocksale.schema.errors import refuse
from blocksale.schema.fields import MAX_SHARES
from blocksale.schema.limit_fields import LimitFields, shares_per_step


def refuse_if_impossible(order: LimitFields, limits: Limits) -> None:
    if not limits.paths.finishes.steps.size:
        _check_each_step(order, limits)
        _check_milestones_agree(limits)
        # Another quantity is suggested only if it meets `max_done` as that was given.
        limits = replace(limits, max_done=shares_per_step(order, order.max_done, MAX_SHARES))
        _refuse_quantity(limits)


def _check_each_step(order: LimitFields, limits: Limits) -> None:
    for step in np.flatnonzero((limits.least > 0) & (limits.least_trade > limits.most))[
        :1
    ].tolist():
        refuse(
            f"Step {step} must trade {limits.least_trade[step]:,} shares but is capped at "
            f"{limits.most[step]:,}: raise that cap, or give that step a lower minimum",
            *("min_per_step", *([step] if isinstance(order.min_per_step, list) else [])),
        )


def _check_milestones_agree(limits: Limits) -> None:
    pass


def _refuse_quantity(limits: Limits) -> NoReturn:
    below, above = limits.paths.quantities_around()
    quantity = limits.quantity
    lots = f" in lots of {limits.lot:,}" if limits.lot > 1 else ""
    if below and above:
        refuse(
            f"These limits cannot trade exactly {quantity:,} shares{lots}: "
            f"trade {below:,} or {above:,}, or widen the limits",
            "quantity",
        )
    if above:
        refuse(
            f"These limits trade at least {above:,} shares{lots}, not {quantity:,}: "
            "raise the quantity or lower min_per_step",
            "quantity",
        )
    for step in np.flatnonzero(limits.least_lots > limits.most_lots)[: int(not below)].tolist():
        refuse(
            f"Step {step} must trade {limits.least[step]:,} to {limits.most[step]:,} shares, "
            "and no whole number of lots lies between: widen its limits or use a smaller lot",
            "lot_size",
        )
    refuse(
        f"These limits can trade at most {below:,} shares{lots}, not {quantity:,}: "
        "lower the quantity, raise the caps or add steps",
        "quantity",
    )
