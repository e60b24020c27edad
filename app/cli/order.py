"""A file's fields and the flags, made into one valid request."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager

from click import ClickException
from pydantic import ValidationError

from app.cli.flags import Fields
from app.cli.messages import flag, naming_flags
from app.json_input import JsonError, parse_json
from blocksale.forecasts import steps_in_days
from blocksale.schema.amendments import Kind, amended
from blocksale.schema.errors import faults

_AMOUNTS = {"min_done": "at_least", "max_done": "at_most"}


def build(kind: type[Kind], fields: Fields, flags: Fields, *, is_forecast: bool = False) -> Kind:
    """`fields` are a file's, or a forecast's, which the user does not see."""
    if not {"quantity", "N"} & {*fields, *flags}:
        raise ClickException("How many shares are to be traded? Give --quantity")
    if isinstance(flags.get("quantity"), str):
        raise ClickException("--quantity: Only plan knows a day's volume: give shares here")
    changes = changes_of(flags)
    days = changes.pop("options.horizons", None)
    with blaming_flags({} if is_forecast else fields, flags):
        order = amended(kind, fields, changes)
        if not days:
            return order
        horizons = {"options.horizons": steps_in_days(order, days)}
        return amended(kind, order.model_dump(exclude_unset=True), horizons)


def changes_of(flags: Fields) -> Fields:
    """The flags as changes to a request's fields."""
    changes = {name: value for name, value in flags.items() if name not in _AMOUNTS}
    if milestones := [{"by": by, _AMOUNTS[name]: amount} for name, amount, by in _goals(flags)]:
        changes["milestones"] = milestones
    if text := flags.get("penalty"):
        try:
            changes["penalty"] = parse_json(text.encode()) if text[0] == "{" else {"kind": text}
        except JsonError as error:
            raise ClickException(f"--penalty: {error}") from None
    return changes


def _goals(flags: Fields) -> list[tuple[str, str, str]]:
    return [(name, amount, by) for name in _AMOUNTS for amount, by in flags.get(name, ())]


@contextmanager
def blaming_flags(fields: Fields, flags: Fields) -> Iterator[None]:
    """Refuse in one line, at the flag; or at the field, if the file's `fields` are at fault."""
    try:
        yield
    except ValidationError as error:
        # An unknown field comes first, as it is often why another one is missing.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        field, message = faults([first])[0]
        if first["type"] != "extra_forbidden":  # whose advice is a field's spelling
            field, message = _culprit(field, fields, flags), naming_flags(message)
        one_line = json.dumps(field, ensure_ascii=False)[1:-1]
        raise ClickException(f"{one_line}: {message}" if field else message) from None


def _culprit(field: str, fields: Fields, flags: Fields) -> str:
    name, index = re.findall(r"([^[]*)\[?(\d*)", field)[0]
    if name in ("blackouts", "milestones") and index:  # the flags' items follow the file's
        own = fields.get(name)
        if (place := int(index) - len(own if isinstance(own, list) else ())) < 0:
            return field
        return flag(_goals(flags)[place][0] if name == "milestones" else name)
    if name == "schedule" and index and name in flags:
        return f"{flag(name)}, step {index}"
    outer, _, inner = name.partition(".")
    holder = fields.get(outer) if inner else fields
    is_in_file = isinstance(holder, dict) and (inner or outer) in holder
    return flag(name) if name in flags or (not is_in_file and flag(name) != name) else field
