"""The fields that state a problem, and their translation into arrays."""

from fractions import Fraction
from typing import Annotated, Self

import numpy as np
from pydantic import AliasChoices, Field, model_validator

from blocksale.model.arrays import Floats, Ints
from blocksale.model.curve import Curve
from blocksale.model.limits import Limits
from blocksale.model.problem import Problem
from blocksale.schema.errors import refuse
from blocksale.schema.fields import (
    FROM_ARRAY,
    MAX_SHARES,
    PER_STEP,
    Input,
    Number,
    Shares,
    SharesPerStep,
    SomeShares,
)
from blocksale.schema.penalties import PaperPenalty, Penalty

PAPER_BETA = 0.9

Prices = Annotated[list[Annotated[Number, Field(ge=1e-9, le=1e12)]], PER_STEP, FROM_ARRAY]
Amounts = Annotated[list[Annotated[Number, Field(ge=0, le=1e15)]], PER_STEP, FROM_ARRAY]
Labels = Annotated[list[Annotated[str, Field(strict=True, max_length=64)]], PER_STEP, FROM_ARRAY]


class Order(Input):
    prices: Prices = Field(description="The forecast bid at each step, in currency per share.")
    quantity: SomeShares = Field(
        validation_alias=AliasChoices("quantity", "N"),
        description="The block to sell, in shares. Also read as `N`.",
    )
    penalty: Penalty = Field(
        PaperPenalty(kind="arctan"),
        validation_alias=AliasChoices("penalty", "g"),
        description="g: the fraction of the way to its floor that a price has fallen, by shares "
        "sold so far. Also read as `g`.",
    )
    impact_bps: Annotated[Number, Field(gt=0, lt=10_000)] | None = Field(
        None,
        description="How far under its forecast the block's last share sells, in basis points. "
        "Give at most one of `impact_bps`, `beta` and `floor_prices`.",
    )
    beta: Annotated[Number, Field(gt=0, lt=1)] | None = Field(
        None,
        description="The fraction of each price that is lost as g reaches 1. With no "
        "`impact_bps` or `floor_prices` either, it is the paper's severe 0.9.",
    )
    floor_prices: Amounts | None = Field(
        None, description="The price at each step as g reaches 1, in currency per share."
    )
    min_per_step: SharesPerStep | None = Field(
        None, description="The least to sell, in shares: one number, or one for each step."
    )
    max_per_step: SharesPerStep | None = Field(
        None,
        description="The most to sell, in shares: one number, or one for each step. "
        "0 is a blackout.",
    )
    volumes: Amounts | None = Field(
        None, description="The market's volume at each step, in shares."
    )
    max_participation: Annotated[Number, Field(gt=0, le=1)] | None = Field(
        None,
        description="The fraction of each step's volume that may be sold: 0.1 is 10%. "
        "The cap is rounded down to whole shares.",
    )
    lot_size: SomeShares = Field(
        1, description="Trades are multiples of this many shares; the last takes any remainder."
    )
    already_sold: Shares = Field(
        0, description="Shares that the market saw before the first step, for re-planning."
    )
    timestamps: Labels | None = Field(
        None, description="A text for each step, carried through to the outputs."
    )
    label: Annotated[str, Field(strict=True, max_length=200)] | None = Field(
        None, description="Your name for this order, as text."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name in ("floor_prices", "min_per_step", "max_per_step", "volumes", "timestamps"):
            self._check_length(getattr(self, name), name)
        given = [n for n in ("impact_bps", "beta", "floor_prices") if getattr(self, n) is not None]
        if len(given) > 1:
            refuse(f"{' and '.join(given)} each set the size of the impact: keep one", given[1])
        if self.max_participation is not None and self.volumes is None:
            refuse("It is a share of the market's volume: add volumes", "max_participation")
        self._check(self._problem())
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

    def _problem(self) -> Problem:
        prices = np.array(self.prices, dtype=np.float64)
        curve = self.penalty.curve(self.already_sold, self.quantity)
        beta = None if self.floor_prices else self._beta(curve)
        depths = self._depths_to_floors(prices) if beta is None else beta * prices
        if (depths * curve.at(self.quantity) > prices * (1 - 1e-9)).any():
            refuse("The last share would sell for nothing: choose a milder impact", "penalty")
        volumes = None if self.volumes is None else np.array(self.volumes, dtype=np.float64)
        return Problem(prices, depths, beta, curve, self._limits(volumes), volumes)

    def _beta(self, curve: Curve) -> float:
        if self.impact_bps is None:
            return self.beta or PAPER_BETA
        final = float(curve.at(self.quantity))
        if final < 1e-100:
            refuse("The penalty is still 0 at the block's last share: make it rise", "impact_bps")
        return self.impact_bps / 10_000 / final

    def _depths_to_floors(self, prices: Floats) -> Floats:
        depths: Floats = prices - np.array(self.floor_prices)
        for step in np.flatnonzero(depths < 0)[:1].tolist():
            refuse(
                f"This floor is above its price: lower it to {self.prices[step]} or less",
                *("floor_prices", step),
            )
        return depths

    def _limits(self, volumes: Floats | None) -> Limits:
        least = np.zeros(len(self.prices), dtype=np.int64)
        most = np.full(len(self.prices), MAX_SHARES)
        if self.min_per_step is not None:
            least[:] = self.min_per_step
        if self.max_per_step is not None:
            most[:] = self.max_per_step
        if volumes is not None and self.max_participation is not None:
            most = np.minimum(most, volume_caps(volumes, self.max_participation))
        return Limits(self.quantity, self.lot_size, least, most)


def problem_of(order: Order) -> Problem:
    return order._problem()


def volume_caps(volumes: Floats, participation: float) -> Ints:
    """The whole part of each product as it is written in decimals: 0.57 of 100 is 57."""
    products = volumes * participation
    caps = products.astype(np.int64)
    doubtful = np.abs(products - np.rint(products)) <= 1e-14 * products
    distinct, which = np.unique(volumes[doubtful], return_inverse=True)
    share = Fraction(repr(participation))
    exact = [int(Fraction(repr(volume)) * share) for volume in distinct.tolist()]
    caps[doubtful] = np.array(exact, dtype=np.int64)[which]
    return caps
