"""`blocksale plan`"""

from pathlib import Path
from typing import IO, Any

import click

from app.cli import flags as groups
from app.cli.delivery import Delivery
from app.cli.flags import DELIVERY, FORECAST, READING, Fields, GroupedCommand
from app.cli.messages import tell
from app.cli.order import build
from app.cli.request_file import content_of, json_request, refusing_in_one_line
from app.cli.summary import summary
from blocksale import Request
from blocksale.files import read_history
from blocksale.forecasts import default_impact_model
from blocksale.forecasts.draft import Draft
from blocksale.forecasts.forecaster import drafted
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.today import at_current_price
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.request import STEPWISE_METHODS
from blocksale.schema.source import with_warning

_TERMS = [
    groups.ORDER,
    groups.VALUE,
    groups.TIMES,
    groups.FILLS,
    groups.LIMITS,
    FORECAST,
    groups.COSTS,
]


@click.command(cls=GroupedCommand, groups=[*_TERMS, READING, groups.SEARCH, DELIVERY])
@click.argument("history", type=click.File("rb"))
def plan(history: IO[bytes], **flags: Any) -> None:
    """Plan an order from past bars.

    HISTORY holds minute bars, trades or daily bars, with volumes; - is standard input. The volume
    curve, the volatility and the impact are forecast from it. Flags override the forecast, and
    --save-request shows it.

    \b
    blocksale plan history.csv -n 500k --urgency medium
    blocksale plan history.csv -n 300% --exchange NYSE --horizon-days auto
    blocksale plan history.csv -n 100% --horizons 1,2,5,10 --confidence 95%
    blocksale plan history.csv -n 500k --blackout 12:00-12:30 --min-done "half by noon"
    blocksale plan history.csv -n 500k --urgency medium --now 12:30 --done 60,000
    blocksale plan history.csv -n 500k --urgency medium --fills fills.csv
    """
    delivery = Delivery(**DELIVERY.take(flags))
    delivery.check(*(Path(file.name) for file in (history, flags.get("fills", history))))
    if json_request(content := content_of(history)) is not None:
        raise click.ClickException("This is a request, not a history: give it to blocksale solve")
    if not flags.keys() & {"quantity", "value"}:
        raise click.ClickException("How many shares are to be traded? Give --quantity or --value")
    is_auto = flags.get("horizon_days", "").lower() == "auto"
    days = flags.pop("options.horizons", None) if is_auto else None
    with refusing_in_one_line():
        draft = _draft(content, flags)
    flags["quantity"] = draft.forecast.request["quantity"]  # so that a refusal names the flag
    if has_fills := draft.trades is not None:
        flags |= {"done": draft.done, "trades": draft.trades}
    if (flags.pop("now", None) or has_fills) and draft.now:
        flags["now"] = draft.now
    try:
        request = build(Request, draft.forecast.request, flags, is_forecast=True)
        if draft.is_price_current:
            rest = at_current_price(request, draft.forecast.price)
            request = build(Request, rest, {}, is_forecast=True)
        if days:
            request = _with_horizons_that_fit(request, days)
    except click.ClickException:
        tell(draft.forecast.warnings, "Warning")  # they may be its cause
        raise
    delivery.deliver(request, summary)


def _with_horizons_that_fit(request: Request, days: list[int]) -> Request:
    """The user could not know how many days `auto` would take."""
    longest = len(timeline_of(request).days())
    fields = request.model_dump(exclude_unset=True)
    if max(days) > longest:
        fields["source"] = with_warning(
            fields["source"],
            f"The table of horizons ends at the plan's own length, which is {longest} "
            f"day{'s' * (longest > 1)}: set horizon_days to {max(days)} for the longer ones.",
        )
    fitting = list(dict.fromkeys(min(count, longest) for count in days))
    return build(Request, fields, {"options.horizons": fitting}, is_forecast=True)


def _draft(content: bytes, flags: Fields) -> Draft:
    """Of the whole order, also in a re-plan: its milestones and urgency speak of the whole."""
    given = FORECAST.take(flags) | groups.FILLS.take(flags) | READING.take(flags)
    given |= {
        name: flags.pop(name) for name in flags.keys() & {"quantity", "value", "start", "end"}
    }
    is_stepwise = flags.get("method") in STEPWISE_METHODS
    given.setdefault("impact_model", "linear" if is_stepwise else default_impact_model(flags))
    if days := flags.get("options.horizons"):
        given.setdefault("horizon_days", max(days))
    fills = given.pop("fills", None)
    options = Forecasting(**given, now=flags.get("now"), already_done=flags.get("already_sold", 0))
    bars = read_history(content, options)
    return drafted(bars, options, fills and content_of(fills), flags.get("done", 0))
