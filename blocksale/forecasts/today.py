"""What the day so far says about the rest of it."""

import math
from typing import Any

import numpy as np

from blocksale.forecasts.errors import Caution
from blocksale.model.terms import BPS
from blocksale.schema.order import Order, problem_of

Fields = dict[str, Any]

# The log of the rest's surprise in volume is about this part of the log of the surprise so far.
_CARRY_OVER = 0.75
_HALF_TRUSTED = 0.03  # the share of a day's volume that earns half of that weight
_MOST_SURPRISE = 10


def volume_factor(traded: float, expected: float, daily: float, notes: list[str]) -> float:
    """For the rest of the day's volume, from the shares `traded` in the part that has passed."""
    if not (traded and expected):
        return 1.0
    surprise = traded / expected
    weight = _CARRY_OVER * expected / (expected + _HALF_TRUSTED * daily)
    factor = float(np.clip(surprise, 1 / _MOST_SURPRISE, _MOST_SURPRISE) ** weight)
    note = (
        f"Today has traded {surprise:.2f} times its usual volume so far, so the rest of today's "
        f"is multiplied by {factor:.2f}. The impact still rests on the usual daily volume."
    )
    notes.append(note if abs(math.log(surprise)) < math.log(_MOST_SURPRISE / 2) else Caution(note))
    return factor


def at_current_price(order: Order, price: float) -> Fields:
    """The fields of the rest of an order, at a price that holds the impact of the shares done."""
    fields = order.model_dump(exclude_unset=True)
    problem, notes = problem_of(order), []
    if order.already_sold:
        # What is left of the permanent curve, as a power with the same end and the same mean.
        curve, shares = problem.curve, np.array([0.0, order.quantity])
        start, end = curve.at(shares)
        mean = curve.mean(shares[:1], shares[1:])[0]
        exponent = (end - start) / (mean - start) - 1 if mean > start else 1
        for name in ("beta", "floor_prices"):
            fields.pop(name, None)
        fields["already_sold"] = 0
        fields["impact_bps"] = rounded(BPS * (end - start) * problem.depths[0] / order.prices[0])
        fields["impact_shares"] = order.quantity
        source = fields["source"] = fields.get("source") or {}
        source["shares_in_price"] = source.get("shares_in_price", 0) + order.already_sold
        fields["penalty"] = {
            "kind": "power",
            "exponent": round(float(np.clip(exponent, 0.01, 3)), 4),
        }
        notes.append(
            f"The price of {price:.10g} holds the impact of the {order.already_sold:,} shares that "
            "are done, so that is not charged again."
        )
    if (transient := order.transient_impact) and transient.initial:
        push = transient.bps / BPS * (transient.initial / transient.shares) ** transient.exponent
        price = rounded(price / (1 - problem.side * min(push, 0.5)))
        notes.append(
            f"Of that impact, {BPS * push:.3g} bps has yet to fade. Costs count from {price:.6g}, "
            "to which the price would then return."
        )
    fields["prices"] = [price * (each / order.prices[0]) for each in order.prices]
    return with_notes(fields, notes)


def with_notes(fields: Fields, notes: list[str]) -> Fields:
    if not notes:
        return fields
    source = dict(fields.get("source") or {})
    source["notes"] = [*source.get("notes", ()), *map(str, notes)]
    warnings = [str(note) for note in notes if isinstance(note, Caution)]
    return fields | {"source": source | {"warnings": [*source.get("warnings", ()), *warnings]}}


def rounded(value: Any) -> Any:
    """To eight digits, for a request that a person can read."""
    if isinstance(value, dict):
        return {name: rounded(each) for name, each in value.items()}
    if isinstance(value, np.ndarray):
        return [rounded(each) for each in value.tolist()]
    return float(f"{value:.8g}") if isinstance(value, float) else value
