"""A schedule as a table for a spreadsheet."""

import csv
import io

import numpy as np

from blocksale import Request
from blocksale.schema.order import problem_of

_HEADER = "time,price,shares,shares_left,execution_price,proceeds,participation\r\n"
_STARTS_OF_FORMULAS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")  # also in their full-width forms


def schedule_csv(request: Request, schedule: list[int]) -> str:
    """A row for each step. Without `timestamps`, the time is the step's number from 0."""
    shares = np.array(schedule, dtype=np.int64)
    execution_prices = problem_of(request).proceeds_per_share(shares)
    steps = range(len(schedule))
    volumes = request.volumes or [0 for _ in steps]
    rows = zip(
        map(_as_text, request.timestamps) if request.timestamps else steps,
        request.prices,
        schedule,
        (request.quantity - np.cumsum(shares)).tolist(),
        execution_prices.tolist(),
        (execution_prices * shares).tolist(),
        (sold / volume if volume else "" for sold, volume in zip(schedule, volumes, strict=True)),
        strict=True,
    )
    table = io.StringIO()
    table.write(_HEADER)
    # Text is always quoted, so that it stays one cell where the separator is a semicolon too.
    csv.writer(table, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    text = table.getvalue()
    return text if text.isascii() else "\ufeff" + text  # Excel needs the mark to read UTF-8


def _as_text(cell: str) -> str:
    """Keep a spreadsheet from running the cell as a formula."""
    risky = cell.lstrip().startswith(_STARTS_OF_FORMULAS) or not cell[:1].isprintable()
    return "'" + cell if risky else cell
