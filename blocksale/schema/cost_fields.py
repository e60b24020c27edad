"""The fields that say what trading costs, and their translation into arrays."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AliasChoices, Field, model_validator

from blocksale.model import terms
from blocksale.model.arrays import Flags, Floats, has_any
from blocksale.model.terms import BPS
from blocksale.schema.aversion import AversionFields, aversion_field
from blocksale.schema.block import Block, per_step
from blocksale.schema.errors import refuse
from blocksale.schema.fields import Amounts, BpsPerStep, Input, Number, SomeShares, StepsPerStep
from blocksale.schema.penalties import PaperPenalty, Penalty, TablePenalty

PAPER_BETA = 0.9
_USUAL_PARTICIPATION = 0.1
LEAST_VOLUME = 1e-9  # under this a step counts as having none, so that its cost stays finite


class TemporaryImpact(Input):
    """Each share of a trade of x shares pays `bps * (x / size) ** exponent`."""

    bps: Annotated[Number, Field(ge=0, le=BPS)] = Field(
        description="What each share pays in a trade of the reference size, in basis points."
    )
    participation: Annotated[Number, Field(ge=1e-6, le=1)] | None = Field(
        None,
        description="The reference size, as a fraction of each step's volume. Default 0.1. "
        "A step with no volume cannot trade.",
    )
    shares: Annotated[Number, Field(ge=1e-6, le=1e15)] | None = Field(
        None, description="Instead of `participation`: one reference size for all steps, in shares."
    )
    exponent: Annotated[Number, Field(gt=0, le=2)] = Field(
        0.5, description="A pure number: 0.5 is the square-root law, 1 is linear."
    )

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.participation is not None and self.shares is not None:
            refuse("participation and shares each set the reference size: keep one", "shares")
        return self


class TransientImpact(Input):
    """So many `shares` at once move the price by `bps`, and that move fades."""

    bps: Annotated[Number, Field(ge=0, le=BPS)] = Field(
        description="How far `shares` at once move the price, in basis points of the arrival price."
    )
    shares: Annotated[Number, Field(ge=1e-6, le=1e15)] = Field(
        description="The reference size, in shares."
    )
    exponent: Annotated[Number, Field(gt=0, le=2)] = Field(
        0.5, description="A pure number: 0.5 is the square-root law, 1 is linear."
    )
    half_life: StepsPerStep = Field(
        description="In steps: one number, or one for each step's move to the next. "
        "With 0 the impact is gone at once."
    )
    initial: Annotated[Number, Field(ge=0, le=1e15)] = Field(
        0, description="Earlier shares whose impact has not yet faded at the first step."
    )


class CostFields(AversionFields, Block):
    penalty: Penalty = Field(
        PaperPenalty(kind="arctan"),
        validation_alias=AliasChoices("penalty", "g"),
        description="g: the shape of the permanent impact, as a fraction, by shares traded so far. "
        "`power` is the usual choice for a real order. Also read as `g`.",
    )
    impact_bps: Annotated[Number, Field(ge=0, lt=BPS)] | None = Field(
        None,
        description="The permanent impact: how far the block's last share has moved the price, in "
        "basis points. Give at most one of `impact_bps`, `beta` and `floor_prices`.",
    )
    impact_shares: SomeShares | None = Field(
        None,
        description="The total done, `already_sold` included, at which `impact_bps` is reached. "
        "Default: the whole block. With it, the impact follows a change of `quantity`.",
    )
    beta: Annotated[Number, Field(gt=0, lt=1)] | None = Field(
        None,
        description="The fraction of each price that is lost as g reaches 1. With no "
        "`impact_bps` or `floor_prices` either, it is the paper's severe 0.9.",
    )
    floor_prices: Amounts | None = Field(
        None,
        description="The price at each step as g reaches 1, in currency per share. It sets the "
        "size of a sale's impact, and is not a limit price: no trade is held back by it.",
    )
    temporary_impact: TemporaryImpact | None = Field(
        None, description="What a trade pays for its speed, which leaves no trace in later prices."
    )
    transient_impact: TransientImpact | None = Field(
        None, description="A move of the price that fades from step to step."
    )
    execution: Literal["instant", "even"] = Field(
        "instant",
        exclude_if=lambda name: name == "instant",  # older clients refuse the field
        description="`instant` makes each trade at the start of its step. `even` works it through "
        "the step, so it pays the mean of its permanent impact, and bears risk meanwhile.",
    )
    half_spread_bps: BpsPerStep | None = Field(
        None,
        description="Paid on every share, commission on value included, in basis points: "
        "one number, or one for each step.",
    )
    fee_per_trade: Annotated[Number, Field(ge=0, le=1e15)] | None = Field(
        None, description="Paid at each step that trades, in currency."
    )
    volatility_bps: BpsPerStep | None = Field(
        None,
        description="The standard deviation of the price's move from each step to the next, in "
        "basis points: one number, or one for each step.",
    )


def check_costs(order: CostFields, has_volumes: bool) -> None:
    """Refuse terms that contradict each other, or lack their data."""
    given = [n for n in ("impact_bps", "beta", "floor_prices") if getattr(order, n) is not None]
    if len(given) > 1:
        refuse(f"{' and '.join(given)} each set the size of the impact: keep one", given[1])
    if order.side == "buy" and order.floor_prices is not None:
        refuse("Floors set a sale's impact, and are no limit price: use impact_bps", "floor_prices")
    others = [name for name in ("temporary_impact", "transient_impact") if getattr(order, name)]
    if not given and (order.side == "buy" or others):
        kind = "A purchase" if order.side == "buy" else f"An order with {others[0]}"
        refuse(
            f"{kind} must state its permanent impact: add impact_bps, which may be 0", "impact_bps"
        )
    if order.temporary_impact and order.temporary_impact.shares is None and not has_volumes:
        refuse(
            "Its size is a share of the market's volume: add volumes, or give it a size in shares",
            "temporary_impact",
        )
    if getattr(order, name := aversion_field(order)) and order.volatility_bps is None:
        refuse("It weighs the risk that the price moves: add volatility_bps", name)


def of_prices(order: CostFields, prices: Floats, bps: float | list[float] | None) -> Floats:
    """Basis points of each step's price, in currency per share."""
    if not bps:
        return np.zeros(len(prices))
    return prices * (per_step(order, bps) if isinstance(bps, list) else bps) / BPS


def permanent_term(order: CostFields, prices: Floats, already_sold: int) -> terms.PermanentImpact:
    penalty, reference = order.penalty, order.impact_shares if order.impact_bps else None
    if reference and isinstance(penalty, PaperPenalty) and not penalty.level:
        penalty = penalty.model_copy(update={"level": reference})  # so the shape stays put too
    curve = penalty.curve(already_sold, order.quantity)
    final = reference_g = float(curve.at(order.quantity))
    if reference and reference != already_sold + order.quantity:
        covered = reference if isinstance(penalty, TablePenalty) else already_sold + order.quantity
        reference_g = float(penalty.curve(0, covered).at(reference))
    beta = None if order.floor_prices else _beta(order, reference_g)
    if beta and final > reference_g and beta * final >= 1:
        refuse(
            f"So far beyond the {reference:,} shares of impact_shares, the impact would be over "
            "100% of the price: trade less, or state the impact for an order of this size",
            "quantity",
        )
    depths = _depths_to_floors(order, prices) if beta is None else beta * prices
    worst = final * (float((depths / prices).max()) if beta is None else beta)
    if order.side == "sell" and worst > 1 - 1e-9:
        refuse("The last share would sell for nothing: choose a milder impact", "penalty")
    term = terms.EvenPermanentImpact if order.execution == "even" else terms.PermanentImpact
    return term(depths, curve, beta)


def _beta(order: CostFields, reference_g: float) -> float:
    if order.impact_bps is None:
        return order.beta or PAPER_BETA
    if order.impact_bps == 0:
        return 0.0
    if reference_g < 1e-100:
        where = "impact_shares" if order.impact_shares else "the block's last share"
        refuse(f"The penalty is still 0 at {where}: make it rise", "impact_bps")
    return order.impact_bps / BPS / reference_g


def _depths_to_floors(order: CostFields, prices: Floats) -> Floats:
    depths = prices - per_step(order, order.floor_prices)
    for step in np.flatnonzero(depths < 0)[:1].tolist():
        refuse(
            f"This floor is above its price: lower it to {order.prices[step]} or less. "
            "Floors set the size of the impact, and are no limit price",
            *("floor_prices", step),
        )
    return depths


def closed_steps(order: CostFields, volumes: Floats | None) -> Flags | None:
    """Any steps that cannot trade, as their temporary impact has no volume to go by."""
    if order.temporary_impact is None or order.temporary_impact.shares or volumes is None:
        return None
    closed = volumes < LEAST_VOLUME
    return closed if has_any(closed) else None


def temporary_term(
    order: CostFields, prices: Floats, volumes: Floats | None, closed: Flags | None
) -> terms.TemporaryImpact:
    impact = order.temporary_impact
    if impact is None:
        return terms.TemporaryImpact(np.zeros(len(prices)), 1.0, np.ones(len(prices)))
    if impact.shares or volumes is None:
        sizes = per_step(order, impact.shares)
    else:
        sizes = (impact.participation or _USUAL_PARTICIPATION) * np.maximum(volumes, LEAST_VOLUME)
    weights = prices * (impact.bps / BPS) / sizes**impact.exponent
    if closed is not None:
        weights[closed] = 0
    return terms.TemporaryImpact(weights, impact.exponent, sizes)


def transient_term(order: CostFields, prices: Floats) -> terms.TransientImpact | None:
    if (impact := order.transient_impact) is None:
        return None
    half_lives, moves = per_step(order, impact.half_life), len(prices) - 1
    if len(half_lives) not in (moves, len(prices)):
        refuse(
            f"There are {len(prices):,} prices but {len(half_lives):,} values here: "
            "give one number, or one for each step",
            *("transient_impact", "half_life"),
        )
    with np.errstate(divide="ignore", over="ignore"):
        retention = np.append(np.exp2(-1 / np.abs(half_lives[:moves])), 0)  # abs, for -0.0
    coefficient = float(prices[0]) * (impact.bps / BPS) / impact.shares**impact.exponent
    return terms.TransientImpact(coefficient, impact.exponent, retention, float(impact.initial))


def risk_term(order: CostFields, prices: Floats) -> terms.PriceRisk | None:
    if order.volatility_bps is None:
        return None
    moves = of_prices(order, prices, order.volatility_bps)
    term = terms.EvenPriceRisk if order.execution == "even" else terms.PriceRisk
    return term(moves**2, order.risk_aversion or 0.0, order.quantity)
