"""`blocksale solve`"""

import re
from datetime import date
from pathlib import Path
from typing import IO, Any

import click

from app.cli.basket import deliver_basket, saved_basket
from app.cli.delivery import Delivery
from app.cli.flags import COSTS, DELIVERY, LIMITS, ORDER, READING, SEARCH, TIMES, GroupedCommand
from app.cli.messages import tell
from app.cli.order import build
from app.cli.request_file import content_of, fields_in
from app.cli.summary import summary
from blocksale import Request

_HINDSIGHT = (
    "These prices lie in the past, so any gain from their moves is hindsight. "
    "To plan from past bars, use blocksale plan."
)


@click.command(cls=GroupedCommand, groups=[ORDER, TIMES, LIMITS, COSTS, READING, SEARCH, DELIVERY])
@click.argument("file", type=click.File("rb"))
def solve(file: IO[bytes], **flags: Any) -> None:
    """Solve a request, or a forecast of prices.

    FILE is a JSON request or basket, or a file with a price for each step to come; - is standard
    input. Flags complete the prices, and override a request's fields. For past bars, use plan.
    Ctrl-C gives the best schedule so far.
    """
    delivery = Delivery(**DELIVERY.take(flags))
    delivery.check(Path(file.name))
    if (basket := saved_basket(content := content_of(file))) is not None:
        deliver_basket(delivery, basket, flags)
        return
    request = build(Request, fields_in(content, READING.take(flags)), flags)
    if _is_hindsight(request):
        tell([_HINDSIGHT])
    delivery.deliver(request, summary)


def _is_hindsight(request: Request) -> bool:
    last = (request.timestamps or [""])[-1][:10]
    is_past = bool(re.fullmatch(r"\d{4}-\d\d-\d\d", last)) and last < str(date.today())
    return is_past and len(set(request.prices)) > 1
