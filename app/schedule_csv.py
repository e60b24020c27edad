"""A schedule as a table for a spreadsheet."""

import csv
import io
from collections.abc import Mapping
from typing import Any

from blocksale import orders_table, schedule_table
from blocksale.kinds import AnyRequest

_STARTS_OF_FORMULAS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")  # also in their full-width forms


def schedule_csv(request: AnyRequest, result: Any) -> str:
    """`result` is the request's, or for one order any schedule."""
    return _csv(schedule_table(request, result))


def orders_csv(request: AnyRequest, result: Any) -> str:
    return _csv(orders_table(request, result))


def _csv(columns: Mapping[str, list[Any]]) -> str:
    cells = [map(_as_text, each) if str in map(type, each) else each for each in columns.values()]
    table = io.StringIO()
    csv.writer(table).writerow(columns)
    # Text is always quoted, so that it stays one cell where the separator is a semicolon too.
    csv.writer(table, quoting=csv.QUOTE_NONNUMERIC).writerows(zip(*cells, strict=True))
    text = table.getvalue()
    return text if text.isascii() else "\ufeff" + text  # Excel needs the mark to read UTF-8


def _as_text(cell: object) -> object:
    """Keep a spreadsheet from running the cell as a formula."""
    if not isinstance(cell, str):
        return cell
    risky = cell.lstrip().startswith(_STARTS_OF_FORMULAS) or not cell[:1].isprintable()
    return "'" + cell if risky else cell
