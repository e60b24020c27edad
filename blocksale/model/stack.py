"""The costs of many orders at once. Over a day's steps, a call costs more than its arithmetic."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from blocksale.model import terms
from blocksale.model.arrays import Floats, Ints
from blocksale.model.curve import POWER, TABLE, Curve
from blocksale.model.problem import Problem

# The formulas of these hold for a row of trades for each order, if their numbers are columns.
_STACKABLE = (terms.TemporaryImpact, terms.Spread, terms.Fees, terms.TransientImpact)


class Stack:
    """Orders over the same steps. Schedules have a row for each."""

    def __init__(self, orders: Sequence[Problem]) -> None:
        self.signed_prices = np.array([order.prices for order in orders])
        self.signed_prices *= [[order.side] for order in orders]
        alike: dict[Hashable, dict[int, terms.Cost]] = defaultdict(dict)
        for row, order in enumerate(orders):
            for cost in order.costs:
                alike[_kind(cost)][row] = cost
        self._groups = [
            (list(group), _stacked(list(group.values())))
            if len(group) > 1
            else next(iter(group.items()))
            for group in alike.values()
        ]

    def costs(self, schedules: Ints) -> dict[str, Floats]:
        """What each order pays in all, by the cost's name. A cost that it lacks is 0."""
        paid: dict[str, Floats] = defaultdict(lambda: np.zeros(len(schedules)))
        for rows, cost in self._groups:
            paid[cost.name][rows] = cost.cost(schedules[rows]).sum(axis=-1)
        return paid

    def proceeds(self, schedules: Ints) -> Floats:
        """Of each order."""
        at_forecast = (self.signed_prices * schedules).sum(axis=1)
        return np.asarray(at_forecast - sum(self.costs(schedules).values()))


def _kind(cost: Any) -> Hashable:
    """Costs of one kind can be stacked. Any other is a kind of its own."""
    if type(cost) is terms.PermanentImpact and cost.curve.kind != TABLE:
        return type(cost), cost.curve.kind
    if type(cost) is terms.EvenPermanentImpact and cost.curve.kind == POWER:
        return type(cost)
    return type(cost) if type(cost) in _STACKABLE else object()


def _stacked(parts: Sequence[Any]) -> Any:
    first = parts[0]
    if is_dataclass(first):
        columns = ([getattr(part, each.name) for part in parts] for each in fields(first))
        return type(parts[0])(*map(_stacked, columns))
    if isinstance(first, Curve):
        return Curve(*map(_stacked, zip(*parts, strict=True)))
    if isinstance(first, np.ndarray):
        return np.array(parts)
    return first if len(set(parts)) == 1 else np.array(parts, float)[:, None]
