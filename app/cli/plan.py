"""`blocksale plan`"""

from datetime import date, timedelta
from pathlib import Path
from typing import IO, Any

import click

from app.cli import flags as groups
from app.cli.delivery import Delivery
from app.cli.flags import DELIVERY, FORECAST, READING, Fields, GroupedCommand
from app.cli.messages import tell
from app.cli.order import build
from app.cli.timetable import shares_done
from blocksale import Request

_TERMS = [groups.ORDER, groups.TIMES, groups.LIMITS, FORECAST, groups.COSTS]


@click.command(cls=GroupedCommand, groups=[*_TERMS, READING, groups.SEARCH, DELIVERY])
@click.argument("history", type=click.File("rb"))
def plan(history: IO[bytes], **flags: Any) -> None:
    """Plan an order from past bars.

    HISTORY holds minute bars, trades or daily bars, with volumes; - is standard input. The volume
    curve, the volatility and the impact are forecast from it. Flags override the forecast, and
    --save-request shows it.

    \b
    blocksale plan history.csv -n 500k --urgency medium
    blocksale plan history.csv -n 500k --blackout 12:00-12:30 --min-done "half by noon"
    blocksale plan history.csv -n 500k --urgency medium --now 12:30 --done 60,000
    """
    from app.cli.request_file import content_of, json_request, refusing_in_one_line

    delivery = Delivery(**DELIVERY.take(flags))
    delivery.check(Path(history.name))
    if json_request(content := content_of(history)) is not None:
        raise click.ClickException("This is a request, not a history: give it to blocksale solve")
    if "quantity" not in flags:
        raise click.ClickException("How many shares are to be traded? Give --quantity")
    with refusing_in_one_line():
        fields = _forecast(content, flags)
    delivery.deliver(build(Request, fields, flags))


def _forecast(content: bytes, flags: Fields) -> Fields:
    """The whole order's request, also in a re-plan: milestones and urgency speak of the whole."""
    from blocksale.market.forecasts import forecast

    options = FORECAST.take(flags) | READING.take(flags)
    options |= {name: _text(flags.pop(name)) for name in ("start", "end") if name in flags}
    options |= {"quantity": flags["quantity"], "already_done": flags.get("already_sold", 0)}
    now = flags.get("now")
    if now and now.day and options.get("horizon_days", 1) == 1:
        options.setdefault("date", str(now.day))
    whole = forecast(content, **options)
    notes = whole.notes
    if now and now.clock is not None and (not now.day or str(now.day) == options.get("date")):
        # The history may reach into this morning, and then gives the date and a later price.
        done = shares_done(whole.request["quantity"], flags.get("done"))
        left = {
            "quantity": options["quantity"] - done,
            "already_done": options["already_done"] + done,
        }
        rest = forecast(content, **options | left, now=_text(now.clock))
        day, dated, _ = rest.request["timestamps"][0].partition("T")
        today = date.fromisoformat(day) if dated else None
        flags["now"], notes = now._replace(day=today), rest.notes
        options |= {"date": today, "price": rest.price}
        whole = forecast(content, **options)
    tell(notes)
    return whole.request


def _text(clock: timedelta) -> str:
    return "{:02}:{:02}".format(*divmod(clock // timedelta(minutes=1), 60))
