"""`blocksale review` and `blocksale calibrate`"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import click

import blocksale
from app.cli.delivery import Delivery, write
from app.cli.flags import FILLS_TIMEZONE, OUTPUT_FILE, Flag, Group, GroupedCommand
from app.cli.messages import tell
from app.cli.order import build
from app.cli.request_file import content_of, json_request, refusing_in_one_line
from app.cli.schedule_file import schedule_in
from app.cli.search import search
from app.cli.summary import Rows, lines
from app.cli.values import NUMBER
from app.json_input import JsonError, parse_json
from blocksale import Request, Result
from blocksale.schema.wording import reworded

if TYPE_CHECKING:
    from blocksale import Review

_ORDER = Group(
    "The order",
    Flag("--arrival-price", NUMBER, "The price to measure against. Default: the plan's first."),
    Flag("--bars", click.File("rb"), "The market's bars of the same hours, for the slippage "
         "against VWAP and the cost of what was left undone."),
    Flag("--schedule", click.File("rb"), "The plan, as for evaluate. Default: the optimum."),
)  # fmt: skip
_READING = Group(
    "Reading the fills",
    Flag(*FILLS_TIMEZONE),
    Flag("--timezone", str, "The market's zone, if the request has none."),
    Flag("--security", str, "The security as the files name it."),
    Flag("--sheet", str, "A workbook's sheet: a name, or an index from 0."),
    Flag("--day-first/--month-first", bool, "How to read 03/04/2025.", default=None),
)  # fmt: skip
_OUTPUT = Group(
    "Where it runs, and what comes out",
    Flag("--url", str, "The service that has the job, or that solves the request."),
    Flag("--json as_json", bool, "Print the review object, for calibrate.", is_flag=True),
    Flag("--report", OUTPUT_FILE, "Write the plan and the fills as one HTML file."),
)


@click.command(cls=GroupedCommand, groups=[_ORDER, _READING, _OUTPUT])
@click.argument("order")
@click.argument("fills", type=click.File("rb"))
def review(order: str, fills: IO[bytes], **flags: Any) -> None:
    """Compare an order's fills with its plan.

    ORDER is a JSON request, or with --url a job's id. FILLS is the broker's export.

    \b
    blocksale plan history.csv -n 500k --save-request order.json
    blocksale review order.json fills.csv --bars today.csv --report review.html
    """
    delivery = Delivery(**_OUTPUT.take(flags))
    files = {name: flags.pop(name) for name in ("bars", "schedule") if name in flags}
    delivery.check(Path(order), *(Path(file.name) for file in (fills, *files.values())))
    request, result = _order(order, delivery.url)
    if result is None and (delivery.report or "schedule" not in files):
        result = search(request, delivery.url)
    schedule = result.schedule if result else None
    if "schedule" in files:
        with refusing_in_one_line():
            schedule = schedule_in(content_of(files["schedule"]), request)
    bars = content_of(files["bars"]) if "bars" in files else None
    with refusing_in_one_line():
        found = blocksale.review(request, content_of(fills), bars=bars, schedule=schedule, **flags)
    if delivery.report != Path("-"):
        click.echo(found.model_dump_json() if delivery.as_json else _summary(found))
    tell(found.warnings, "Warning")
    tell(found.notes)
    if delivery.report and result:
        from app.report import report_html

        write(delivery.report, report_html(request, result, found))


def _order(order: str, url: str | None) -> tuple[Request, Result | None]:
    if order != "-" and not Path(order).is_file():
        if not url:
            raise click.ClickException(f"There is no file {order!r}. For a job's id, give --url")
        from app.cli.remote import job_at

        request, result = job_at(url, order)
        if not (isinstance(request, Request) and isinstance(result, Result)):
            raise click.ClickException("This is a basket: give one of its orders as a request")
        return request, result
    with click.open_file(order, "rb") as file:
        if (fields := json_request(content_of(file))) is None:
            raise click.ClickException(
                f"{order!r} is no JSON request: give the file that --save-request wrote, "
                "and then the fills"
            )
    return build(Request, fields, {}), None


def _summary(review: "Review") -> str:
    return "\n".join([*lines(_rows(review)), "", review.verdict])


def _rows(review: "Review") -> Rows:
    verb = "sold" if review.side == "sell" else "bought"
    shares = f"{review.filled:,.15g} of {review.quantity:,} shares"
    yield "Filled", f"{verb} {shares} at {review.average_price:,.8g}"
    against = f"against the arrival price of {review.arrival_price:,.10g}"
    yield "Shortfall", f"{review.shortfall_bps:z,.2f} bps {against}"
    yield "Expected", f"{review.expected_bps:z,.2f} bps, of which impact {review.impact_bps:z,.2f}"
    if review.risk_bps is not None:
        yield "Risk", f"{review.risk_bps:,.2f} bps, as one standard deviation"
    if review.vwap_slippage_bps is not None:
        slippage = f"{review.vwap_slippage_bps:z,.2f} bps of slippage"
        yield "VWAP", f"{slippage} against the market's {review.vwap:,.8g}"
    if review.opportunity_bps is not None:
        undone = f"{review.quantity - review.filled:,.15g} shares left undone"
        yield "Opportunity", f"{review.opportunity_bps:z,.2f} bps of the order, for {undone}"
    yield "Fees", f"{review.fees:,.2f}, apart from the shortfall"


@click.command()
@click.argument("reviews", type=click.File("rb", lazy=True), nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print the calibration object.")
def calibrate(reviews: tuple[IO[bytes], ...], as_json: bool) -> None:
    """Fit the desk's own impact to many reviews.

    Each file of REVIEWS holds a review, a JSON list of them, or one on each line.

    \b
    blocksale review order.json fills.csv --json >> reviews.jsonl
    blocksale calibrate reviews.jsonl
    """
    with refusing_in_one_line():
        found = blocksale.calibrate(each for file in reviews for each in _reviews_in(file))
    if as_json:
        click.echo(found.model_dump_json())
    else:
        scale = f"{found.impact_scale:z.2f}, with a standard error of {found.standard_error:.2f}"
        verdict = reworded(found.verdict, {"impact_scale": "--impact-scale"})  # a flag of plan
        rows = [("Impact scale", scale), ("Orders", f"{found.orders:,}")]
        click.echo("\n".join([*lines(rows), "", verdict]))
    tell(found.warnings, "Warning")
    tell(found.notes)


def _reviews_in(file: IO[bytes]) -> Iterator[Any]:
    with file:
        content = content_of(file)
    text = content.decode(json.detect_encoding(content), "replace")
    try:
        found = parse_json(b"[%s]" % re.sub(r"\}\s*\n\s*\{", "},{", text).encode())
    except JsonError as error:
        raise click.ClickException(f"{file.name!r} holds no reviews: {error}") from None
    for each in found:
        each = each.get("reviews", each) if isinstance(each, dict) else each
        yield from each if isinstance(each, list) else [each]
