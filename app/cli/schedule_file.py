"""A schedule of one's own, from JSON or from a table, as shares for each of an order's steps."""

import json
import re
from typing import Any

from click import ClickException

from app.cli.messages import tell
from app.cli.timeline import Timeline
from app.json_input import JsonError, parse_json
from blocksale.market.price_files import Bars, PriceFileError, Reading, read_bars

_HEADERS = {"shares", "schedule", "quantity", "qty", "size", "trade", "trades", "filled"}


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


def table_schedule(content: bytes, column: str | None, day_first: bool | None) -> Bars:
    """Its shares are read as a history's volumes are, so every dialect of those serves."""
    column = column or _shares_column(content, Reading(day_first=day_first))
    chosen = Reading(volume_column=column, day_first=day_first)
    try:
        table = read_bars(content, chosen, history=True)
    except PriceFileError as error:
        cause = str(error).replace("volume_column", "--schedule-column")
        raise ClickException(f"--schedule: {cause.replace('volume', 'number of shares')}") from None
    tell([f"The schedule is from {table.columns.volume!r}."])
    return table


def _shares_column(content: bytes, reading: Reading) -> str:
    try:
        columns = read_bars(content, reading, history=True).preview.columns
    except PriceFileError as error:
        if not (columns := error.preview.columns):
            raise ClickException(f"--schedule: {error}") from None
    numeric = [each for each in columns if each.numeric]
    named = [each for each in numeric if each.name.strip().lower() in _HEADERS]
    if len(named or numeric) == 1:
        return (named or numeric)[0].key
    choices = ", ".join(f"{each.key} ({each.name!r})" for each in (numeric or columns)[:8])
    raise ClickException(
        f"Which column holds the shares? Set --schedule-column to one of {choices}"
    )


def by_step(table: Bars, timestamps: list[str] | None) -> list[float]:
    """Rows with times go to the steps that hold them, so a list of trades alone will do."""
    shares = table.volumes or []
    if table.times is None or timestamps is None:
        return shares
    timeline = Timeline(timestamps)
    placed = [0.0] * len(timestamps)
    for time, amount in zip(table.times, shares, strict=True):
        if amount:
            placed[timeline.step_at(time, dated=table.dated)] += amount
    return placed
