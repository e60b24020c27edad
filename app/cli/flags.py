"""The flags that commands share, in groups. Each sets the request's field of its name."""

from itertools import groupby
from pathlib import Path
from typing import Any, get_args

import click

from app.cli.values import (
    BPS,
    COUNTS,
    DATE,
    FRACTION,
    GOAL,
    MOMENT,
    NUMBER,
    PORTION,
    RATIO,
    SHARES,
    SIZE,
    SPAN,
)
from blocksale.schema.request import Method

Fields = dict[str, Any]


class Flag(click.Option):
    """`field` is the path of the field that it sets, if that is not its own name."""

    heading = ""

    def __init__(self, names: str, kind: Any, text: str, field: str = "", **settings: Any) -> None:
        super().__init__(names.split(), type=kind, help=text, **settings)
        self.field = field or self.name


class Group:
    """Flags that stand under one heading in --help."""

    def __init__(self, heading: str, *flags: Flag) -> None:
        self.flags = flags
        for flag in flags:
            flag.heading = heading

    def take(self, given: Fields) -> Fields:
        """Remove this group's flags from those given, and return them."""
        return {flag.field: given.pop(flag.field) for flag in self.flags if flag.field in given}


class GroupedCommand(click.Command):
    """Passes on only the flags that were given, by their fields."""

    def __init__(self, *arguments: Any, groups: list[Group], **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.params += [flag for group in groups for flag in group.flags]

    def invoke(self, ctx: click.Context) -> Any:
        given = {getattr(each, "field", each.name): ctx.params[each.name] for each in self.params}
        ctx.params = {field: value for field, value in given.items() if value not in (None, ())}
        return super().invoke(ctx)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        flags = [each for each in self.params if isinstance(each, Flag)]
        for heading, group in groupby(flags, lambda flag: flag.heading):
            with formatter.section(heading):
                formatter.write_dl([row for flag in group if (row := flag.get_help_record(ctx))])
        with formatter.section("Help"):
            formatter.write_dl([("-h, --help", "Show this message and exit.")])


OUTPUT_FILE = click.Path(dir_okay=False, writable=True, allow_dash=True, path_type=Path)

ORDER = Group(
    "The order",
    Flag("-n --quantity", SIZE, "The shares to trade, such as 500,000 or 500k. A plan also takes a "
         "part of a day's volume, such as 8%."),
    Flag("--side", click.Choice(["sell", "buy"], case_sensitive=False), "Default: sell."),
    Flag("--urgency", click.Choice(["low", "medium", "high"], case_sensitive=False),
         "How much to pay for less risk. Default: nothing."),
    Flag("--risk-aversion", NUMBER, "Lambda, per unit of currency, instead of --urgency."),
    Flag("--confidence", FRACTION, "Instead of --urgency: the least cost at risk at this "
         "probability, such as 95%."),
    Flag("--label", str, "Your name for the order."),
)  # fmt: skip

VALUE = Group(
    "The order",
    Flag("--value", SHARES, "Instead of --quantity: its worth, such as 25M.", metavar="AMOUNT"),
)

FORECAST = Group(
    "The forecast",
    Flag("--exchange", str, "Such as XNYS or NYSE, for its zone, hours, holidays and short days."),
    Flag("--date", DATE, "The first day, such as 2026-03-24. Default: the next trading day."),
    Flag("--horizon-days", str, "How many trading days to plan, or auto: the fewest at 10% of the "
         "volume. Default: 1.", metavar="DAYS"),
    Flag("--step-minutes", int, "The length of a step. Default: 5; with daily bars, a day."),
    Flag("--timezone", str, "Such as America/New_York. Default: the exchange's, or the file's."),
    Flag("--file-timezone", str, "The clock of the file's times, if not the market's."),
    Flag("--bar-times", click.Choice(["start", "end"]), "What a bar's time marks. Default: as the "
         "hours show."),
    Flag("--days", int, "How many of the latest days to learn from. Default: 20."),
    Flag("--price", NUMBER, "The price to plan at. Default: the last one."),
    Flag("--shares-outstanding", SHARES, "The company's shares, for the permanent impact."),
    Flag("--daily-volume", SHARES, "A day's volume, if not as in the history."),
    Flag("--daily-volatility-bps", BPS, "From close to close, if not as in the history."),
    Flag("--impact-model", click.Choice(["linear", "square_root", "auto"]), "Default: auto, which "
         "is square_root above half a day's volume; but linear if you state a permanent impact."),
    Flag("--impact-scale", NUMBER, "Multiplies every part of the forecast's impact. Default: 1."),
)  # fmt: skip

TIMES = Group(
    "Times, on the clock of the steps' timestamps",
    Flag("--start", MOMENT, "Trade from this time of each day."),
    Flag("--end", MOMENT, "Trade until this time of each day."),
    Flag("--window", SPAN, "Both, as in 10:00-15:30, but the steps outside stay in the schedule."),
    Flag("--blackout", SPAN, "No trades in this span, such as 12:00-12:30, or on this date. "
         "May be repeated.", "blackouts", multiple=True),
    Flag("--min-done", GOAL, "At least so much by then, such as 50%@12:00 or 'half by noon'. "
         "May be repeated.", multiple=True),
    Flag("--max-done", GOAL, "At most so much by then. May be repeated.", multiple=True),
    Flag("--now", MOMENT, "Plan the rest of the order, from this time."),
    Flag("--done", PORTION, "How much of --quantity is done by --now."),
)  # fmt: skip

FILLS_TIMEZONE = ("--fills-timezone", str, "The clock of the fills' times that have no offset. "
                  "Default: the market's, or UTC for FIX's TransactTime.")  # fmt: skip
FILLS = Group(
    "Re-planning from fills",
    Flag("--fills", click.File("rb"), "The broker's fills so far, instead of --done. "
         "--now is then by default just after the last."),
    Flag(*FILLS_TIMEZONE),
)  # fmt: skip

LIMITS = Group(
    "Limits",
    Flag("--max-participation", FRACTION, "The cap on a step's volume: 10% or 0.1."),
    Flag("--max-per-step", SHARES, "The most to trade in a step."),
    Flag("--min-per-step", SHARES, "The least to trade in every step."),
    Flag("--min-trade", SHARES, "A step trades nothing, or at least this."),
    Flag("--lot-size", SHARES, "Trades are multiples of this."),
)

COSTS = Group(
    "Costs and risk",
    Flag("--half-spread-bps", BPS, "Paid on every share, commission on value included."),
    Flag("--fee-per-trade", NUMBER, "In currency, for each step that trades."),
    Flag("--temporary-bps", BPS, "Temporary impact: what a trade of a given size pays a share.",
         "temporary_impact.bps"),
    Flag("--temporary-participation", FRACTION, "That size, of a step's volume. Default: 10%.",
         "temporary_impact.participation"),
    Flag("--temporary-shares", SHARES, "That size in shares, for prices with no volumes.",
         "temporary_impact.shares"),
    Flag("--temporary-exponent", NUMBER, "How it grows with the size: 0.5 is the square root.",
         "temporary_impact.exponent"),
    Flag("--transient-bps", BPS, "Transient impact, which fades: how far so many shares at once "
         "move the price.", "transient_impact.bps"),
    Flag("--transient-shares", SHARES, "Those shares.", "transient_impact.shares"),
    Flag("--transient-exponent", NUMBER, "How it grows with the shares. Default: 0.5.",
         "transient_impact.exponent"),
    Flag("--transient-half-life", NUMBER, "The steps in which half of it fades.",
         "transient_impact.half_life", metavar="STEPS"),
    Flag("--transient-initial", SHARES, "Earlier shares whose impact has not yet faded.",
         "transient_impact.initial"),
    Flag("--impact-bps", BPS, "Permanent impact: how far the price has moved by the last share."),
    Flag("--impact-shares", SHARES, "The total done at which it has, if not the last share."),
    Flag("--beta", FRACTION, "The paper's measure of permanent impact, instead of --impact-bps."),
    Flag("--penalty", str, "Its shape: power; the paper's arctan, rational or sqrt, which is not "
         "the square-root law; or a JSON object. Default: arctan, but a plan's is its forecast's."),
    Flag("--exponent", NUMBER, "Of the power penalty: 0.5 is the square-root law.",
         "penalty.exponent"),
    Flag("--threshold", FRACTION, "The penalty's value at the last share.", "penalty.threshold"),
    Flag("--already-sold --already-done", SHARES, "Traded earlier, on top of --quantity."),
    Flag("--execution", click.Choice(["instant", "even"], case_sensitive=False),
         "Whether a trade is made at its step's start, or worked through the step."),
    Flag("--volatility-bps", BPS, "The standard deviation of one step's price move."),
)  # fmt: skip

READING = Group(
    "Reading a file of prices",
    Flag("--price-column", str, "The column of prices: a name, or an index from 0."),
    Flag("--volume-column", str, "The column of volumes, or none."),
    Flag("--security", str, "What is traded; in a file of several, the ticker to read."),
    Flag("--sheet", str, "A workbook's sheet: a name, or an index from 0."),
    Flag("--day-first/--month-first", bool, "How to read 03/04/2025.", default=None),
    Flag("--volume-unit", SHARES, "The shares in one unit of volume: 100 for lots of 100."),
    Flag("--price-unit", NUMBER, "The currency in one unit of price: 0.01 for cents."),
)

SEARCH = Group(
    "The search",
    Flag("--frontier", int, "Also this many schedules from patient to urgent, 2 to 25.",
         "options.frontier", metavar="COUNT"),
    Flag("--horizons", COUNTS, "Also the figures if it had to end after so many days, such as "
         "1,2,5,10. A plan then takes the longest, unless --horizon-days says.", "options.horizons",
         metavar="DAYS"),
    Flag("--method", click.Choice(get_args(Method)), "Default: certified, which proves the "
         "optimum. Also " + ", ".join(get_args(Method)[1:]) + ".", metavar="NAME"),
    Flag("--time-limit", NUMBER, "Default: 600.", "options.time_limit", metavar="SECONDS"),
    Flag("--gap", RATIO, "The gap that counts as optimal. Default: 1e-9.", "options.gap"),
)  # fmt: skip

DELIVERY = Group(
    "Where it runs, and what it writes; a FILE of - prints in place of the summary",
    Flag("--url", str, "Solve on this service, with the key in BLOCKSALE_API_KEY if it is set."),
    Flag("--json as_json", bool, "Print the result object, not a summary.", is_flag=True),
    Flag("--notes", bool, "After the summary, list all that the forecast assumes.", is_flag=True),
    Flag("--csv", OUTPUT_FILE, "Write the schedule, a row for each step."),
    Flag("--orders", OUTPUT_FILE, "Write the trades for an order system, a row for each."),
    Flag("--report", OUTPUT_FILE, "Write the result and its plots as one HTML file."),
    Flag("--save-request", OUTPUT_FILE, "Write the request, which blocksale solve reads. "
         "With - nothing is solved."),
)  # fmt: skip
