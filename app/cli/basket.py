"""`blocksale basket`"""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import click
from pydantic import ValidationError

from app.cli import flags as groups
from app.cli.basket_summary import basket_summary
from app.cli.delivery import Delivery
from app.cli.flags import DELIVERY, Fields, Flag, Group, GroupedCommand
from app.cli.messages import flag, refusal, tell
from app.cli.order import changes_of
from app.cli.request_file import content_of, refusing_in_one_line
from app.json_input import JsonError, parse_json
from blocksale import PriceFileError
from blocksale.baskets.amendments import OWN_TERMS, amended_basket
from blocksale.baskets.orders import by_security
from blocksale.forecasts import default_impact_model
from blocksale.schema.errors import faults

if TYPE_CHECKING:
    from blocksale import BasketForecast

# These speak of one security, so the list's columns give them; or a basket does not take them.
_NOT_FOR_A_LIST = {
    *("quantity", "value", "side", "security", "done", "fills", "already_sold", "impact_shares"),
    *("price", "daily_volume", "daily_volatility_bps", "shares_outstanding"),
    *("transient_impact.initial", "method", "options.horizons", "horizons"),
}
_LIST = Group(
    "The list",
    Flag("--side", click.Choice(["sell", "buy"], case_sensitive=False),
         "The side of the orders for which the list gives none."),
    Flag("--list-sheet", str, "Its sheet, if it is a workbook of several."),
)  # fmt: skip
_TERMS = [groups.ORDER, groups.TIMES, groups.LIMITS, groups.FORECAST, groups.COSTS]
_OF_THE_FORECAST = {"start", "end", "now"} | {
    each.field for group in (_LIST, groups.FORECAST, groups.READING) for each in group.flags
}
_OF_PLAN = [
    Group(group.flags[0].heading, *(f for f in group.flags if f.field not in _NOT_FOR_A_LIST))
    for group in (*_TERMS, groups.READING, groups.SEARCH, DELIVERY)
]


@click.command(cls=GroupedCommand, groups=[_LIST, *_OF_PLAN])
@click.argument("list_file", metavar="LIST", type=click.File("rb"))
@click.argument("history", nargs=-1, type=click.Path(exists=True, path_type=Path))
def basket(list_file: IO[bytes], history: tuple[Path, ...] = (), **flags: Any) -> None:
    """Plan a list of purchases and sales, hedged as it goes.

    LIST has a row for each security, with its side and quantity, or with a minus for a sale. Each
    HISTORY is a file of bars that is named after its security, a folder of those, or one file for
    all. A limit or a cost applies to each order.

    \b
    blocksale basket list.csv bars.csv --urgency medium --csv trades.csv
    blocksale basket list.xlsx histories/ --max-participation 10% --lot-size 100
    """
    delivery = Delivery(**DELIVERY.take(flags))
    delivery.check(Path(list_file.name), *history, *(f for h in history for f in h.glob("*")))
    if saved_basket(content := content_of(list_file)) is not None:
        raise click.ClickException("This is a saved basket, not a list: give it to blocksale solve")
    if not history:
        raise click.ClickException("The list needs past bars: give a HISTORY after it")
    forecast = _forecast(content, history, flags)
    deliver_basket(delivery, forecast.request, flags, is_forecast=True)
    if delivery.notes:
        each = by_security((one.security, one.notes) for one in forecast.securities)
        tell(note for note in each if note not in forecast.warnings)


def saved_basket(content: bytes) -> Fields | None:
    """None for what may be a list, a request or prices."""
    if b'"orders"' in content:
        with suppress(JsonError):
            fields = parse_json(content)
            orders = fields.get("orders") if isinstance(fields, dict) else None
            if isinstance(orders, list) and all(isinstance(order, dict) for order in orders):
                return fields if any("prices" in order for order in orders) else None
    return None


def deliver_basket(
    delivery: Delivery, fields: Fields, flags: Fields, *, is_forecast: bool = False
) -> None:
    for name in flags.keys() & {*_OF_THE_FORECAST, "quantity", "security", "done"}:
        raise click.ClickException(f"{flag(name)} is not for a saved basket: leave it out")
    try:
        request = amended_basket(fields, changes_of(flags), OWN_TERMS if is_forecast else ())
    except ValidationError as error:
        raise refusal("\n".join(_refusals(error, fields, flags))) from None
    delivery.deliver(request, basket_summary)


def _forecast(content: bytes, history: tuple[Path, ...], flags: Fields) -> "BasketForecast":
    from blocksale import forecast_basket

    options = {name: flags.pop(name) for name in _OF_THE_FORECAST & flags.keys()}
    options.setdefault("impact_model", default_impact_model(flags))
    with refusing_in_one_line():
        try:
            return forecast_basket(content, history, **options)
        except PriceFileError as error:  # its message names the list, or each security
            raise refusal(str(error)) from None


def _refusals(error: ValidationError, fields: Fields, flags: Fields) -> list[str]:
    """A line for each fault, with all the securities that have it."""
    lines, remarks = [], []
    for field, message in faults(error.errors()):
        found = re.fullmatch(r"orders\[(\d+)\]\.?(.*)", field)
        name = found[2] if found else field
        place = flag(name) if name in flags else json.dumps(name, ensure_ascii=False)[1:-1]
        if found:
            security = str(fields["orders"][int(found[1])].get("security") or f"orders[{found[1]}]")
            remarks.append((security, [f"{place}: {message.removeprefix(f'{security}: ')}"]))
        else:
            lines.append(f"{place}: {message}" if place else message)
    return lines + by_security(remarks)
