"""Refusing a request, and telling a person which field to mend."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, NoReturn

from pydantic import ValidationError
from pydantic_core import PydanticCustomError

# Pydantic puts the branch of a union into an error's location, though no request spells it.
_BRANCHES = {"<one>", "<each>", "rational", "sqrt", "arctan", "power", "table"}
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


def faults(errors: Iterable[Mapping[str, Any]]) -> list[Fault]:
    """Reword Pydantic's `errors()` for a person."""
    return [Fault(_field(error), _PLAINER.get(error["type"], error["msg"])) for error in errors]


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
