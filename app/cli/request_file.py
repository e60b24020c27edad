"""A request's fields from a file: a JSON request, or prices."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from click import ClickException
from pydantic import ValidationError

from app.cli.flags import Fields
from app.cli.messages import flag, refusal, tell
from app.json_input import JsonError, parse_json
from blocksale import PriceFileError, Request, read_prices
from blocksale.files import MAX_BYTES
from blocksale.schema.errors import faults

# Some lists of bars have a label, a security or a source too, and these change no schedule.
_REQUEST_FIELDS = {*Request.model_fields, "g", "already_done", "schedule"}
_REQUEST_FIELDS -= {"label", "security", "source"}


def content_of(file: IO[bytes]) -> bytes:
    content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise ClickException(f"The file is over {MAX_BYTES // 10**6} MB: give fewer steps")
    return content


def fields_in(content: bytes, reading: Fields) -> Fields:
    named = {"security": reading["security"]} if "security" in reading else {}
    if (request := json_request(content)) is not None:
        for name in sorted(reading.keys() - named):
            raise ClickException(f"{flag(name)} is for a price file, but this is a JSON request")
        return request | named
    with refusing_in_one_line():
        found = read_prices(content, **reading)
    tell(found.notes)
    return found.steps | named


def json_request(content: bytes) -> Fields | None:
    """None for what may be a file of prices, as JSON can be too."""
    text = content.decode(json.detect_encoding(content), "replace")
    # Any early line, so that a request under a comment is refused as JSON.
    if not any(line.lstrip().startswith("{") for line in text[:4096].strip().splitlines()[:3]):
        return None
    try:
        fields = parse_json(content)
    except JsonError as error:
        if "prices" in text:
            raise ClickException(str(error)) from None
        return None
    if not isinstance(fields, dict):
        return None
    stated = (name.strip().lower() for name, value in fields.items() if not _holds_rows(value))
    return fields if _REQUEST_FIELDS.intersection(stated) else None


def _holds_rows(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(row, dict | list) for row in value[:1])


@contextmanager
def refusing_in_one_line() -> Iterator[None]:
    """Around a function that reads a file, and whose arguments are flags."""
    try:
        yield
    except PriceFileError as error:
        name = error.parameter
        blamed = f"{flag(name)}: " if name and name not in str(error) else ""
        raise refusal(f"{blamed}{error}") from None
    except ValidationError as error:
        field, message = faults(error.errors())[0]
        raise refusal(f"{flag(field)}: {message}" if field else message) from None
