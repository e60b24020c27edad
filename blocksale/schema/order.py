"""The fields that state a problem, and their translation into arrays."""

from typing import Self

from pydantic import AliasChoices, Field, model_validator

from blocksale.model.problem import Problem
from blocksale.model.terms import Fees, Spread
from blocksale.model.urgency import MULTIPLES, aversion_for
from blocksale.schema.block import per_step
from blocksale.schema.clock_fields import LISTS_BY_THE_CLOCK
from blocksale.schema.cost_fields import (
    CostFields,
    check_costs,
    closed_steps,
    of_prices,
    permanent_term,
    risk_term,
    temporary_term,
    transient_term,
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

    def _translate(self) -> Problem:
        for name, values in vars(self).items():
            if isinstance(values, list) and name not in LISTS_BY_THE_CLOCK:
                self._check_length(values, name)
        check_costs(self, has_volumes=self.volumes is not None)
        if self.max_participation is not None and self.volumes is None:
            refuse("It is a share of the market's volume: add volumes", "max_participation")

        prices = per_step(self, self.prices)
        volumes = None if self.volumes is None else per_step(self, self.volumes)
        closed = closed_steps(self, volumes)
        problem = Problem(
            side=1 if self.side == "sell" else -1,
            prices=prices,
            volumes=volumes,
            permanent=permanent_term(self, prices, self.already_sold),
            temporary=temporary_term(self, prices, volumes, closed),
            spread=Spread(of_prices(self, prices, self.half_spread_bps)),
            fees=Fees(self.fee_per_trade or 0.0),
            transient=transient_term(self, prices),
            price_risk=risk_term(self, prices),
            limits=limits_of(self, volumes, closed),
        )
        if self.urgency:
            return problem.with_risk_aversion(aversion_for(problem, MULTIPLES[self.urgency]))
        return problem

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
    lists += vars(order.penalty).get("points", [])
    if order.transient_impact and isinstance(order.transient_impact.half_life, list):
        lists.append(order.transient_impact.half_life)
    try:
        lists_then, problem = object.__getattribute__(order, "_translation")
    except AttributeError:
        lists_then = None
    if lists != lists_then:
        problem = order._translate()
        object.__setattr__(order, "_translation", ([each.copy() for each in lists], problem))
    return problem  # type: ignore[no-any-return]
