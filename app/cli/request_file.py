"""A request from a JSON file or a price file, and the flags of `blocksale solve`."""

import json
import re
from typing import IO, Any

from click import ClickException
from pydantic import ValidationError

from app.json_input import JsonError, parse_json
from blocksale import Request
from blocksale.market.price_files import PriceFileError, read_price_file
from blocksale.market.price_files.reader import MAX_BYTES
from blocksale.schema.errors import faults

Fields = dict[str, Any]

_READING = ("price_column", "volume_column", "sheet", "day_first")
_IMPACTS = ("impact_bps", "beta", "floor_prices")
_REPLACES = {"quantity": ("N",), "impact_bps": _IMPACTS, "beta": _IMPACTS}
_INSIDE = {"exponent": "penalty", "threshold": "penalty", "time_limit": "options", "gap": "options"}


def read_request(file: IO[bytes], flags: Fields) -> tuple[Request, list[str]]:
    """The request, and the notes on how a price file was read."""
    content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise ClickException(f"The file is over {MAX_BYTES // 10**6} MB: give fewer steps")
    reading = {name: flags.pop(name) for name in _READING if name in flags}
    notes: list[str] = []
    if _is_json(content):
        for name in reading:
            raise ClickException(f"{_flag(name)} is for a price file, but this is a JSON request")
        fields = _json(content)
    else:
        fields, notes = _prices(content, reading)
    if not {"quantity", "N"} & {*fields, *flags}:
        raise ClickException("How many shares are to be sold? Give --quantity")
    try:
        return Request.model_validate(_with_flags(fields, flags)), notes
    except ValidationError as error:
        field, message = faults(error.errors())[0]
        name = field.rpartition(".")[2]
        shown = _flag(name) if name in flags else json.dumps(field, ensure_ascii=False)[1:-1]
        raise ClickException(f"{shown}: {message}" if shown else message) from None


def _is_json(content: bytes) -> bool:
    """Whether an early line opens an object, so that JSON under a comment is refused as JSON."""
    start = content[:4096].decode(json.detect_encoding(content), "replace")
    return any(line.lstrip().startswith("{") for line in start.strip().splitlines()[:3])


def _json(content: bytes) -> Fields:
    try:
        fields = parse_json(content)
    except JsonError as error:
        raise ClickException(str(error)) from None
    if not isinstance(fields, dict):
        raise ClickException("The JSON is a list: give one object, with prices and a quantity")
    return fields


def _prices(content: bytes, reading: Fields) -> tuple[Fields, list[str]]:
    try:
        found = read_price_file(content, **reading)
    except PriceFileError as error:
        raise ClickException(_naming_flags(str(error))) from None
    fields = found.model_dump(include={"prices", "volumes", "timestamps"})
    return fields, [_naming_flags(note) for note in found.notes]


def _with_flags(fields: Fields, flags: Fields) -> Fields:
    replaced = {other for name in flags for other in _REPLACES.get(name, ())}
    fields = {name: value for name, value in fields.items() if name not in replaced}
    if "g" in fields and "penalty" not in fields:
        fields["penalty"] = fields.pop("g")
    fields |= {name: value for name, value in flags.items() if name not in _INSIDE}
    if text := flags.get("penalty"):
        fields["penalty"] = _json(text.encode()) if text.startswith("{") else {"kind": text}
    fields.setdefault("penalty", {"kind": "power" if "exponent" in flags else "arctan"})
    for name in flags.keys() & _INSIDE:
        if isinstance(inner := fields.setdefault(_INSIDE[name], {}), dict):
            inner[name] = flags[name]
    return fields


def _flag(name: str) -> str:
    return "--day-first or --month-first" if name == "day_first" else "--" + name.replace("_", "-")


def _naming_flags(text: str) -> str:
    """The reader words its advice for the HTTP parameters."""
    advice = rf"\b([Ss]et|change) ({'|'.join(_READING)})\b( to true or false)?"
    return re.sub(advice, lambda found: f"{found[1]} {_flag(found[2])}", text)
