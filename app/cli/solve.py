"""`blocksale solve`"""

from pathlib import Path
from typing import IO, Any

import click

from app.cli.delivery import Delivery
from app.cli.flags import COSTS, DELIVERY, LIMITS, ORDER, READING, SEARCH, TIMES, GroupedCommand
from app.cli.order import build
from blocksale import Request


@click.command(cls=GroupedCommand, groups=[ORDER, TIMES, LIMITS, COSTS, READING, SEARCH, DELIVERY])
@click.argument("file", type=click.File("rb"))
def solve(file: IO[bytes], **flags: Any) -> None:
    """Solve a request, or a forecast of prices.

    FILE is a JSON request, or a file with a price for each step to come; - is standard input.
    Flags complete the prices, and override a request's fields. For past bars, use plan.
    Ctrl-C gives the best schedule so far.
    """
    from app.cli.request_file import content_of, fields_in

    delivery = Delivery(**DELIVERY.take(flags))
    delivery.check(Path(file.name))
    fields = fields_in(content_of(file), READING.take(flags))
    delivery.deliver(build(Request, fields, flags))
