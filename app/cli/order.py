"""A file's fields and the flags, made into one valid request."""

import json
import re
from typing import TypeVar

from click import ClickException
from pydantic import ValidationError

from app.cli.flags import TIMES, Fields
from app.cli.messages import NESTED, flag, naming_flags
from app.cli.timeline import Hours
from app.cli.timetable import rest_of, with_times
from app.json_input import JsonError, parse_json
from blocksale.schema.errors import faults
from blocksale.schema.order import Order, problem_of

Kind = TypeVar("Kind", bound=Order)

_PATHS = {name: path for path, name in NESTED.items()}
_SECOND_NAMES = {"N": "quantity", "g": "penalty", "already_done": "already_sold"}
# A flag replaces the file's other ways of saying the same thing.
_RIVALS = (
    {"impact_bps", "beta", "floor_prices"},
    {"urgency", "risk_aversion"},
    {"temporary_impact.participation", "temporary_impact.shares"},
)


def build(kind: type[Kind], fields: Fields, flags: Fields, hours: Hours | None = None) -> Kind:
    terms = dict(flags)
    times = TIMES.take(terms)
    fields = _with_flags(fields, terms)
    if "quantity" not in fields:
        raise ClickException("How many shares are to be traded? Give --quantity")
    if not times:
        return valid(kind, fields, flags)

    # Times are worked into a valid order, to which the method and options then return.
    own = {name: fields.pop(name) for name in fields.keys() & {"method", "options"}}
    fields = with_times(valid(Order, fields, flags).model_dump(exclude_unset=True), times, hours)
    if times.keys() & {"now", "done"}:
        # The whole order's lambda, so that an order on track goes on as planned.
        if fields.get("urgency"):
            fields["risk_aversion"] = problem_of(valid(Order, fields, flags)).risk_aversion
            del fields["urgency"]
        fields = rest_of(fields, times.get("now"), times.get("done"), hours)
    return valid(kind, fields | own, flags)


def _with_flags(fields: Fields, flags: Fields) -> Fields:
    fields = dict(fields)
    for second, name in _SECOND_NAMES.items():
        if second in fields and (name not in fields or name in flags):
            fields[name] = fields.pop(second)
    if "penalty" in flags:
        flags = flags | {"penalty": _penalty(flags["penalty"])}
    if flags.keys() & {"exponent", "threshold"}:
        fields.setdefault("penalty", {"kind": "power" if "exponent" in flags else "arctan"})
    given = {_PATHS.get(name, name): value for name, value in flags.items()}
    replaced = {path for rivals in _RIVALS if rivals & given.keys() for path in rivals - {*given}}
    for path in sorted({*given, *replaced}):  # a field before the fields inside it
        outer, _, name = path.rpartition(".")
        if outer and fields.get(outer) is None:
            fields[outer] = {}
        if isinstance(holder := fields[outer] if outer else fields, dict):
            if path in given:
                holder[name] = given[path]
            else:
                holder.pop(name, None)
    return fields


def _penalty(text: str) -> object:
    try:
        return parse_json(text.encode()) if text.startswith("{") else {"kind": text}
    except JsonError as error:
        raise ClickException(f"--penalty: {error}") from None


def valid(kind: type[Kind], fields: Fields, flags: Fields) -> Kind:
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        # An unknown field comes first, as it is often why another one is missing.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    cause, (field, message) = first["type"], faults([first])[0]
    if cause != "extra_forbidden":  # whose advice is a field's spelling
        message = _naming_times(naming_flags(message), fields.get("timestamps"))
    if cause == "refused" and "shares" in message and "done" in flags and kind is not Order:
        message += ". These figures leave out the shares that are done"
    name, _, index = NESTED.get(field, field).partition("[")
    is_absent = cause == "missing" or ("." not in field and name not in fields)
    if name in flags or (is_absent and naming_flags(field) != field):
        field = flag(name) + (f", step {index[:-1]}" if index and name == "schedule" else "")
    raise ClickException(f"{_one_line(field)}: {message}" if field else message)


def _one_line(text: object) -> str:
    return json.dumps(str(text), ensure_ascii=False)[1:-1]


def _naming_times(message: str, timestamps: object) -> str:
    def timed(found: re.Match[str]) -> str:
        step = int(found[1].replace(",", ""))
        if isinstance(timestamps, list) and step < len(timestamps):
            return f"{found[0]} ({_one_line(timestamps[step])})"
        return found[0]

    return re.sub(r"\b[Ss]tep (\d+(?:,\d{3})*)", timed, message)
