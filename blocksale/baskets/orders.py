"""A basket's orders. A refusal names every security at fault, all at once."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from operator import length_hint
from typing import Annotated, Any

from pydantic import Field, ValidationError, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

from blocksale.model.problem import Problem
from blocksale.schema.aversion import AVERSIONS
from blocksale.schema.errors import faults, listed, refuse
from blocksale.schema.fields import Name
from blocksale.schema.impossible import refuse_if_impossible
from blocksale.schema.order import Order

MAX_ORDERS = 2_000
MAX_ORDER_STEPS = 1_000_000  # orders times steps

_FAULTS_OF_AN_ORDER = 3


class BasketOrder(Order):
    """One security's block, costs and limits. The aversion to risk is the basket's."""

    security: Annotated[Name, Field(min_length=1)] = Field(
        description="The security's name, as text. No two orders have the same."
    )

    @model_validator(mode="before")
    @classmethod
    def _plans_nothing_alone(cls, given: Any) -> Any:
        for name in (*AVERSIONS, "options", "method") if isinstance(given, dict) else ():
            if given.get(name) is not None:
                advice = "remove it" if name == "method" else "give it beside orders"
                refuse(f"The basket is planned and proved as a whole: {advice}", name)
        return given

    def _check(self, problem: Problem) -> None:
        refuse_if_impossible(self, problem.limits)


# What all orders must share: its field, how to read it, and what to tell an order that differs.
_SHARED: list[tuple[str, Callable[[Order], Hashable], str]] = [
    (
        "prices",
        lambda order: len(order.prices),
        "The other orders have {usual:,} steps: give it as many, capped at 0 where it is closed",
    ),
    (
        "timestamps",
        lambda order: tuple(order.timestamps or ()) or None,
        "They differ from the other orders': lay all securities on the same steps",
    ),
    (
        "execution",
        lambda order: order.execution,
        "The other orders have {usual}: give all the same",
    ),
    (
        "volatility_bps",
        lambda order: order.volatility_bps is None,
        "The risk is that of the whole basket: give every order a volatility, or none",
    ),
]


def validated_orders(given: Sequence[Any]) -> list[BasketOrder]:
    fields = [_as_fields(each) for each in given]
    _check_size(fields)
    orders: dict[int, BasketOrder] = {}
    errors: list[InitErrorDetails] = []
    for index, each in enumerate(fields):
        try:
            orders[index] = BasketOrder.model_validate(each)
        except ValidationError as error:
            security = each.get("security") if isinstance(each, dict) else None
            found = error.errors(include_url=False, include_input=False)[:_FAULTS_OF_AN_ORDER]
            for details, fault in zip(found, faults(found), strict=True):
                errors.append(_error(security, fault.message, index, *details["loc"]))
    errors += _disagreements(orders)
    if errors:
        errors.sort(key=lambda error: error["loc"][0])
        raise ValidationError.from_exception_data("Basket", errors, hide_input=True)
    return list(orders.values())


def _as_fields(order: Any) -> Any:
    """A `Request`, such as a forecast's, may stand for an order."""
    return order.model_dump(exclude_unset=True) if isinstance(order, Order) else order


def _check_size(orders: list[Any]) -> None:
    """Before any order is read, so that the refusal is quick."""
    if len(orders) > MAX_ORDERS:
        refuse(f"A basket holds at most {MAX_ORDERS:,} orders, not {len(orders):,}: split it")
    size = sum(length_hint(order.get("prices")) for order in orders if isinstance(order, dict))
    if size > MAX_ORDER_STEPS:
        refuse(
            f"The orders times the steps may be {MAX_ORDER_STEPS:,}, not {size:,}: "
            "use longer steps, or split the basket"
        )


def _disagreements(orders: dict[int, BasketOrder]) -> Iterator[InitErrorDetails]:
    for field, read, advice in _SHARED:
        values = {index: value for index, o in orders.items() if (value := read(o)) is not None}
        for usual, _ in Counter(values.values()).most_common(1):
            for index in (index for index, value in values.items() if value != usual):
                yield _error(orders[index].security, advice.format(usual=usual), index, field)
    counts = Counter(order.security for order in orders.values())
    for index, order in orders.items():
        if counts[order.security] > 1:
            advice = "Two orders in one security would each miss the other's impact: net them"
            yield _error(order.security, advice, index, "security")


def _error(security: object, message: str, *location: str | int) -> InitErrorDetails:
    if isinstance(security, str) and security and security.isprintable():
        message = f"{security[:200]}: {message}"
    error = PydanticCustomError("refused", "{message}", {"message": message})
    return {"type": error, "loc": location, "input": None}


def by_security(remarks: Iterable[tuple[str, Iterable[str]]]) -> list[str]:
    """Each remark once, after the securities that it is about."""
    securities = defaultdict(list)
    for security, texts in remarks:
        for text in texts:
            securities[text].append(security)
    return [f"{listed(names)}: {text}" for text, names in securities.items()]
