"""A schedule of one's own, from JSON or from a table, as shares for each of an order's steps."""

import json
import re
from typing import Any

from click import ClickException

from app.cli.messages import refusal, tell
from app.json_input import JsonError, parse_json
from blocksale.files import Bars, PriceFileError, Reading, read_bars
from blocksale.files.preview import PreviewColumn
from blocksale.schema.clock_fields import blaming, timeline_of
from blocksale.schema.order import Order

_HEADERS = {"shares", "schedule", "quantity", "qty", "size", "trade", "trades", "filled"}
_HAS_PRICES = (
    "The schedule's file has prices. Its shares alone are priced here, on the model, and its "
    "prices and sides are ignored. For what fills really cost, use blocksale review."
)


def schedule_in(content: bytes, order: Order) -> list[Any]:
    if (listed := json_schedule(content)) is not None:
        return listed
    with blaming("schedule"):
        return by_step(table_schedule(content, shares_column(content), None), order)


def point_to_review(content: bytes) -> None:
    """The prices in the CSV of a plan, which has the shares left, are the model's own."""
    from blocksale.files.fills.headers import names_a_price

    names = [column.name for column in _columns(content)]
    if "shares_left" not in names and any(map(names_a_price, names)):
        tell([_HAS_PRICES], "Warning")


def json_schedule(content: bytes) -> list[Any] | None:
    """A list of numbers, or that of a result or a job. None for what may be a table."""
    try:
        found = parse_json(content)
    except JsonError as error:
        text = content[:4096].decode(json.detect_encoding(content), "replace")
        if not text.strip():
            raise ClickException("--schedule: The file is empty") from None
        if re.search(r'"schedule"\s*:|^\s*\[\s*\d', text, re.MULTILINE):
            raise ClickException(f"--schedule: {error}") from None
        return None
    for name in ("result", "schedule"):
        found = found.get(name, found) if isinstance(found, dict) else found
    is_flat = isinstance(found, list) and not any(isinstance(x, dict | list) for x in found)
    return found if is_flat else None


def table_schedule(content: bytes, column: str, day_first: bool | None) -> Bars:
    """Its shares are read as a history's volumes are, so every dialect of those serves."""
    reading = Reading(price_column="none", volume_column=column, day_first=day_first)
    try:
        table = read_bars(content, reading, history=True)
    except PriceFileError as error:
        raise refusal(f"--schedule: {_of_shares(str(error))}") from None
    tell(f"Schedule: {_of_shares(note)}" for note in table.notes if "participation" not in note)
    return table


def _of_shares(text: str) -> str:
    """The reader speaks of prices and volumes."""
    text = text.replace("Volumes are", "Shares are").replace("kept as a step of its own", "counted")
    text = re.sub(r"\b(price|volume)_column", "schedule_column", text)
    text = re.sub(r"\bno prices?\b", "no shares", text)
    return re.sub(r" a (price|volume)", " a number of shares", text)


def named_column(content: bytes) -> str | None:
    """The one column whose header says that it holds a schedule."""
    named = [each.key for each in _columns(content) if each.name.strip().lower() in _HEADERS]
    return named[0] if len(named) == 1 else None


def shares_column(content: bytes) -> str:
    """In a file that is given as a schedule, its one column of numbers will also do."""
    if named := named_column(content):
        return named
    columns = _columns(content)
    if len(numeric := [each for each in columns if each.numeric]) == 1:
        return numeric[0].key
    choices = ", ".join(repr(each.key) for each in (numeric or columns)[:8])
    raise ClickException(f"Which column has the shares? Set --schedule-column to one of {choices}")


def _columns(content: bytes) -> list[PreviewColumn]:
    try:
        return read_bars(content, Reading(), history=True).preview.columns
    except PriceFileError as error:
        if not error.preview.columns:
            raise refusal(f"--schedule: {error}") from None
        return error.preview.columns


def by_step(table: Bars, order: Order) -> list[float]:
    """Rows with times go to the steps that hold them, so a list of trades alone will do."""
    shares = table.volumes or []
    if table.times is None or order.timestamps is None:
        return shares
    timeline = timeline_of(order)
    placed = [0.0] * len(timeline)
    for time, amount in zip(table.times, shares, strict=True):
        if amount:
            placed[timeline.step_at(time, dated=table.dated)] += amount
    return placed
