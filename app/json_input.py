"""Reading JSON as editors and shells really save it."""

import json
from collections import Counter
from collections.abc import Callable
from typing import Any

# Each is well above what the largest valid request needs, and bounds the time to refuse the rest.
MOST_VALUES = 1_500_000
_MOST_CONTAINERS = 250_000
_MOST_FIELDS = 100

_HABITS = {
    ("//", "/*", "#"): "remove the comment",
    ("`",): "remove the Markdown fence",
    ("'", "\u201c", "\u2018"): "use straight double quotes",
}


class JsonError(ValueError):
    """The content is not JSON that could be a request."""


def parse_json(content: bytes, most_values: int = MOST_VALUES) -> Any:
    """Parse UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    NaN, numbers that overflow and lone surrogates come through as such: validation refuses them,
    and can name their field.
    """
    if content.count(b",") > most_values:
        raise JsonError("The JSON holds more values than any request can: send fewer steps")
    if content.count(b"[") + content.count(b"{") > _MOST_CONTAINERS:
        raise JsonError("The JSON holds too many lists and objects: send flat lists of numbers")
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        raise JsonError(f"Byte {error.start} is not valid text: save the JSON as UTF-8") from None
    if not text.strip():
        raise JsonError("There is no JSON: send an object with prices and a quantity")
    try:
        return _parse(text, int)
    except JsonError:
        raise
    except ValueError:  # an integer with more digits than Python will read
        return _parse(text, float)


def _parse(text: str, parse_int: Callable[[str], Any]) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_object, parse_int=parse_int)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise JsonError(f"The JSON is broken at {place}: {_cause(error)}") from None
    except RecursionError:
        raise JsonError("The JSON is nested too deeply: send flat lists of numbers") from None


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if before.endswith(",") and rest.startswith(("]", "}")):  # Python says so itself from 3.13
        return "remove the comma after the last item"
    habits = (mend for starts, mend in _HABITS.items() if rest.startswith(starts))
    return next(habits, error.msg.removesuffix(" at"))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > _MOST_FIELDS:
        raise JsonError(f"An object has {len(pairs):,} fields: give values by step as a list")
    fields = dict(pairs)
    if len(fields) < len(pairs):
        ((name, _),) = Counter(name for name, _ in pairs).most_common(1)
        raise JsonError(f"The field {json.dumps(name[:64])} is given twice: keep one")
    return fields
