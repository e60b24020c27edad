"""The penalties that a request can name, and their calibration."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from blocksale.model.curve import ARCTAN, POWER, RATIONAL, SQRT, TABLE, Curve
from blocksale.schema.errors import refuse
from blocksale.schema.fields import FROM_ARRAY, Input, Number

DEFAULT_THRESHOLD = 0.99

Threshold = Annotated[Number, Field(ge=1e-9, lt=1)]
Level = Annotated[Number, Field(ge=1e-3, le=1e15)]
_THRESHOLD = "H: the value of g at `level`, a fraction. Default 0.99."
_LEVEL = "L: the shares sold at which g reaches `threshold`. Default `already_sold + quantity`."


class PaperPenalty(Input):
    """The paper's G(eta * y). Give `eta`, or `threshold` and `level` so that g(level) = H."""

    kind: Literal["rational", "sqrt", "arctan"] = Field(
        description="G(z): z / (1 + z), 1 - 2 / (1 + sqrt(1 + z)), or 2 / pi * arctan(z)."
    )
    eta: Annotated[Number, Field(ge=1e-24, le=1e12)] | None = Field(
        None, description="The scale of G, per share."
    )
    threshold: Threshold | None = Field(None, description=_THRESHOLD)
    level: Level | None = Field(None, description=_LEVEL)

    @model_validator(mode="after")
    def _one_calibration(self) -> Self:
        if self.eta is not None and (self.threshold is not None or self.level is not None):
            refuse("Give either eta, or threshold with level, not both", "eta")
        return self

    def curve(self, already_sold: int, quantity: int) -> Curve:
        h = self.threshold or DEFAULT_THRESHOLD
        # Near 1, tan(pi h / 2) would magnify the rounding of its angle.
        kind, inverse = {
            "rational": (RATIONAL, h / (1 - h)),
            "sqrt": (SQRT, 4 * h / (1 - h) ** 2),
            "arctan": (ARCTAN, math.sin(math.pi * h / 2) / math.sin(math.pi * (1 - h) / 2)),
        }[self.kind]
        eta = self.eta or inverse / (self.level or already_sold + quantity)
        return Curve(kind, float(already_sold), eta)


class PowerPenalty(Input):
    """g(y) = threshold * (y / level) ** exponent."""

    kind: Literal["power"] = Field(description="A power law.")
    exponent: Annotated[Number, Field(gt=0, le=3)] = Field(
        0.5, description="A pure number: 0.5 is the square-root law, 1 is linear."
    )
    threshold: Threshold = Field(DEFAULT_THRESHOLD, description=_THRESHOLD)
    level: Level | None = Field(None, description=_LEVEL)

    def curve(self, already_sold: int, quantity: int) -> Curve:
        total = already_sold + quantity
        eta = 1 / (self.level or total)
        curve = Curve(POWER, float(already_sold), eta, self.threshold, self.exponent)
        if self.level is not None and curve.at(quantity) >= 1:
            refuse(
                f"g passes 1 before the block is sold: raise level to {total:,} or lower threshold",
                *("penalty", "level"),
            )
        return curve


Point = Annotated[
    list[Annotated[Number, Field(ge=0, le=1e15)]], Field(min_length=2, max_length=2), FROM_ARRAY
]


class TablePenalty(Input):
    """Straight lines through points of any rising shape, such as an order book's ladder."""

    kind: Literal["table"] = Field(description="A table of points.")
    points: Annotated[list[Point], Field(min_length=2, max_length=10_000, fail_fast=True)] = Field(
        description="[shares sold, g as a fraction] pairs from [0, 0]: the shares rise and cover "
        "the block, and g never falls and stays below 1."
    )

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.points[0] != [0, 0]:
            refuse("The first point must be [0, 0]", "points", 0)
        for index, (before, (shares, level)) in enumerate(pairwise(self.points), start=1):
            if shares < before[0] + 1e-6:
                refuse("Shares must rise from point to point: sort the points", "points", index)
            if not before[1] <= level < 1:
                refuse(f"g must be at least {before[1]:g} and below 1 here", "points", index)
        return self

    def curve(self, already_sold: int, quantity: int) -> Curve:
        knots, levels = np.array(self.points).T.copy()
        if knots[-1] < already_sold + quantity:
            refuse(
                f"The table ends at {knots[-1]:,.0f} shares: "
                f"add a point at {already_sold + quantity:,} or beyond",
                *("penalty", "points"),
            )
        # Shifted here, as adding a large `already_sold` to a trade could round it onto a knot.
        first = int(knots.searchsorted(already_sold, side="right")) - 1
        return Curve(TABLE, 0.0, knots=knots[first:] - already_sold, levels=levels[first:])


Penalty = Annotated[PaperPenalty | PowerPenalty | TablePenalty, Field(discriminator="kind")]
