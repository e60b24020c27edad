"""`blocksale plan`"""

from datetime import date, timedelta
from pathlib import Path
from typing import IO, Any

import click

from app.cli import flags as groups
from app.cli.delivery import Delivery
from app.cli.flags import DELIVERY, FORECAST, READING, Fields, GroupedCommand
from app.cli.order import build
from app.cli.request_file import content_of, json_request, refusing_in_one_line
from app.cli.summary import summary
from blocksale import Forecast, Request
from blocksale.forecasts import Forecasting, make_forecast
from blocksale.forecasts.clock import clock_of
from blocksale.schema import spellings
from blocksale.schema.clock_fields import blaming
from blocksale.schema.remainder import shares_done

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
    delivery = Delivery(**DELIVERY.take(flags))
    delivery.check(Path(history.name))
    if json_request(content := content_of(history)) is not None:
        raise click.ClickException("This is a request, not a history: give it to blocksale solve")
    if "quantity" not in flags:
        raise click.ClickException("How many shares are to be traded? Give --quantity")
    with refusing_in_one_line():
        forecast = _forecast(content, flags)
    fields = {"source": _source(forecast)} | forecast.request
    delivery.deliver(build(Request, fields, flags), summary)


def _source(forecast: Forecast) -> Fields:
    source = forecast.model_dump(include={"timezone", "step_minutes", "notes", "warnings"})
    if forecast.end and forecast.end != "24:00":
        days = dict.fromkeys(each[: each.find(":") - 2] for each in forecast.request["timestamps"])
        source["closes"] = [day + forecast.end for day in days]
    return source


def _forecast(content: bytes, flags: Fields) -> Forecast:
    """Of the whole order, also in a re-plan: its milestones and urgency speak of the whole."""
    given = FORECAST.take(flags) | READING.take(flags)
    for name in flags.keys() & {"start", "end"}:
        with blaming(name):
            given[name] = _text(spellings.clock(flags.pop(name)))
    now = spellings.moment(flags["now"]) if "now" in flags else None
    if now and now.day and given.get("horizon_days", 1) == 1:
        given.setdefault("date", now.day)
    earlier = flags.get("already_sold", 0)
    options = Forecasting(**given, quantity=flags["quantity"], already_done=earlier)
    if not now or now.clock is None or now.day not in (None, options.date):
        return make_forecast(content, options)
    done = shares_done(options.quantity, flags.get("done"))
    forecast, today = _from_now(content, options, now.clock, done)
    flags["now"] = f"{today or ''} {_text(now.clock)}"
    return forecast


def _from_now(
    content: bytes, options: Forecasting, now: timedelta, done: int
) -> tuple[Forecast, date | None]:
    """The forecast of the rest, with the steps that have passed put back before it; and its day.

    The history may reach into this morning, and then gives that day and a later price.
    """
    left = {"quantity": options.quantity - done, "already_done": options.already_done + done}
    rest = make_forecast(content, options.model_copy(update=left | {"now": _text(now)}))
    first = rest.request["timestamps"][0]
    today = options.date or (None if first[2] == ":" else date.fromisoformat(first[:10]))
    same_day = {"date": today, "price": rest.price}
    whole = make_forecast(content, options.model_copy(update=same_day)).request
    past = sum(timestamp < first for timestamp in whole["timestamps"])
    lists = {name: each for name, each in rest.request.items() if isinstance(each, list)}
    rest.request = whole | {name: whole[name][:past] + each for name, each in lists.items()}
    return rest, today


def _text(clock: timedelta) -> str:
    return clock_of(clock // timedelta(minutes=1))
