"""The three ways to set the charge for risk, of an order or of a basket."""

from statistics import NormalDist
from typing import Annotated, Literal

from pydantic import Field

from blocksale.model.terms import MAX_RISK_AVERSION
from blocksale.schema.errors import listed, refuse
from blocksale.schema.fields import Input, Number

AVERSIONS = ("risk_aversion", "urgency", "confidence")
USUAL_CONFIDENCE = 0.95
_NORMAL = NormalDist()


class AversionFields(Input):
    risk_aversion: Annotated[Number, Field(ge=0, le=MAX_RISK_AVERSION)] | None = Field(
        None,
        description="Almgren and Chriss's lambda, per unit of currency: the charge for each unit "
        "of the proceeds' variance.",
    )
    urgency: Literal["low", "medium", "high"] | None = Field(
        None,
        description="Instead of `risk_aversion`: it charges a steady schedule's risk at 1/4, 1 or "
        "4 times its temporary cost. The result says what aversion it came to.",
    )
    confidence: Annotated[Number, Field(gt=0.5, le=0.999)] | None = Field(
        None,
        description="Instead of `risk_aversion`: a probability, such as 0.95. It picks the "
        "aversion whose optimum has the least `cost_at_risk_bps`.",
    )


def aversion_field(fields: AversionFields) -> str:
    """The one that sets the charge for risk. Two are refused."""
    given = [name for name in AVERSIONS if getattr(fields, name) is not None]
    if len(given) > 1:
        refuse(f"{listed(given)} each set the charge for risk: keep one", given[1])
    return given[0] if given else "risk_aversion"


def quantile_of(fields: AversionFields) -> float:
    """z: the cost at risk is the expected cost plus so many standard deviations."""
    return _NORMAL.inv_cdf(fields.confidence or USUAL_CONFIDENCE)
