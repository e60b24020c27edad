"""The fields that state a problem, and their translation into arrays."""

from typing import Self

from pydantic import AliasChoices, Field, model_validator

from blocksale.model.costs import BPS
from blocksale.model.problem import Problem
from blocksale.model.urgency import MULTIPLES, aversion_for
from blocksale.schema.block import per_step
from blocksale.schema.clock_fields import LISTS_BY_THE_CLOCK
from blocksale.schema.cost_fields import (
    CostFields,
    check_costs,
    closed_steps,
    lasting_impact,
    price_risk,
    speed_cost,
)
from blocksale.schema.errors import refuse
from blocksale.schema.fields import Name, Shares
from blocksale.schema.limit_fields import LimitFields, limits_of


class Order(LimitFields, CostFields):
    # Pydantic neither copies, pickles nor compares a slot, so a copy builds arrays of its own.
    __slots__ = ("_translation",)

    already_sold: Shares = Field(
        0,
        validation_alias=AliasChoices("already_sold", "already_done"),
        description="Shares traded on this side before the first step, for re-planning. "
        "Also read as `already_done`.",
    )
    label: Name | None = Field(None, description="Your name for this order, as text.")
    security: Name | None = Field(
        None, description="What is traded, as text that is carried through to the outputs."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check(problem_of(self))
        return self

    def _check(self, problem: Problem) -> None:
        """What a subclass asks of the problem beyond its being well formed."""

    def _check_length(self, values: object, *location: str) -> None:
        if isinstance(values, list) and len(values) != len(self.prices):
            refuse(
                f"There are {len(self.prices):,} prices but {len(values):,} values here: "
                "give one for each step",
                *location,
            )


def problem_of(order: Order) -> Problem:
    """The order as arrays. They are built once, unless one of its lists is changed in place."""
    lists = [values for values in vars(order).values() if isinstance(values, list)]
    lists += getattr(order.penalty, "points", [])
    try:
        lists_then, problem = object.__getattribute__(order, "_translation")
    except AttributeError:
        lists_then = None
    if lists != lists_then:
        problem = _translated(order)
        object.__setattr__(order, "_translation", ([each.copy() for each in lists], problem))
    return problem  # type: ignore[no-any-return]


def _translated(order: Order) -> Problem:
    for name, values in vars(order).items():
        if name not in LISTS_BY_THE_CLOCK:
            order._check_length(values, name)
    check_costs(order, has_volumes=order.volumes is not None)
    if order.max_participation is not None and order.volumes is None:
        refuse("It is a share of the market's volume: add volumes", "max_participation")

    prices = per_step(order, order.prices)
    volumes = None if order.volumes is None else per_step(order, order.volumes)
    curve, depths, beta = lasting_impact(order, prices, order.already_sold)
    problem = Problem(
        side=1 if order.side == "sell" else -1,
        prices=prices,
        depths=depths,
        beta=beta,
        curve=curve,
        spreads=prices * per_step(order, order.half_spread_bps) / BPS,
        speed=speed_cost(order, prices, volumes),
        fee=order.fee_per_trade or 0.0,
        price_risk=price_risk(order, prices),
        limits=limits_of(order, volumes, closed_steps(order, volumes)),
        volumes=volumes,
    )
    if order.urgency:
        return problem.with_risk_aversion(aversion_for(problem, MULTIPLES[order.urgency]))
    return problem
