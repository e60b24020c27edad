"""Refusing a request, and telling a person which field to mend."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any, NamedTuple, NoReturn

from pydantic import ValidationError
from pydantic_core import InitErrorDetails, PydanticCustomError

# Pydantic puts the branch of a union into an error's location, though no request spells it.
_BRANCHES = {"<one>", "<each>", "rational", "sqrt", "arctan", "power", "table"}
_MOST_SUGGESTIONS = 20
_NO_LIMIT_PRICE = "an order has no limit price. floor_prices only sets the size of the impact"
_PLAINER = {
    "extra_forbidden": "Unknown field, or a second name for one already given: "
    "correct its spelling or remove it",
    "missing": "This field is required: add it",
    "int_type": "Input should be a whole number, such as 100, without quotes",
    "float_type": "Input should be a finite number, such as 1.5, without quotes",
    "model_type": "Input should be an object with named fields",
    "model_attributes_type": "Input should be an object with named fields",
    "string_unicode": "Input should be valid Unicode text: remove the broken character",
    "union_tag_not_found": 'Give the penalty a kind, such as {"kind": "arctan"}',
    "union_tag_invalid": "kind should be 'rational', 'sqrt', 'arctan', 'power' or 'table'",
}


class Fault(NamedTuple):
    field: str  # such as prices[3] or options.gap; empty for the request as a whole
    message: str

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


def refuse(message: str, *location: str | int) -> NoReturn:
    """Fail validation at a field, from a check that needs several fields."""
    error = PydanticCustomError("refused", "{message}", {"message": message})
    raise ValidationError.from_exception_data(
        "Request", [{"type": error, "loc": location, "input": None}], hide_input=True
    )


def refuse_misspelt(given: Iterable[str], names: Mapping[str, str]) -> None:
    """Fail at unknown fields that are near a known one. `names` says where each of those goes."""
    errors: list[InitErrorDetails] = []
    for key in islice(given, _MOST_SUGGESTIONS):
        name = key[:64].lower()
        is_limit_price = name.startswith("limit") and "price" in name
        near = get_close_matches(name, names, n=1, cutoff=0.65)
        if is_limit_price or near:
            advice = _NO_LIMIT_PRICE if is_limit_price else f"did you mean {names[near[0]]}?"
            error = PydanticCustomError(
                "extra_forbidden", "Unknown field: {advice}", {"advice": advice}
            )
            errors.append({"type": error, "loc": (key,), "input": None})
    if errors:
        raise ValidationError.from_exception_data("Request", errors, hide_input=True)


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def faults(errors: Iterable[Mapping[str, Any]]) -> list[Fault]:
    """Reword Pydantic's `errors()` for a person."""
    return [Fault(_field(error), _message(error)) for error in errors]


def _message(error: Mapping[str, Any]) -> str:
    is_ours = "advice" in error.get("ctx", ())
    return str(error["msg"] if is_ours else _PLAINER.get(error["type"], error["msg"]))


def _field(error: Mapping[str, Any]) -> str:
    location = error["loc"]
    path = ""
    for depth, part in enumerate(location):
        unknown = error["type"] == "extra_forbidden" and depth == len(location) - 1
        if isinstance(part, int):
            path += f"[{part}]"
        elif unknown or part not in _BRANCHES:
            path += f".{part}"
    return path.removeprefix(".")
