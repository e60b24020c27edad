"""`blocksale evaluate`"""

from typing import IO, Any

import click

import blocksale
from app.cli.flags import COSTS, LIMITS, ORDER, READING, TIMES, Fields, Flag, Group, GroupedCommand
from app.cli.messages import tell
from app.cli.order import blaming_flags, build
from app.cli.request_file import content_of, fields_in, json_request
from app.cli.schedule_file import (
    by_step,
    json_schedule,
    named_column,
    point_to_review,
    shares_column,
    table_schedule,
)
from app.cli.summary import evaluation_summary, lines
from blocksale.reports.evaluation import EvaluationRequest
from blocksale.schema.clock_fields import blaming
from blocksale.schema.order import Order

_SCHEDULE = Group(
    "The schedule",
    Flag("--schedule", click.File("rb"), "A table with a column of shares, a JSON list, or a "
         "result. Default: the one in FILE."),
    Flag("--schedule-column", str, "That column: a name, or an index from 0."),
    Flag("--json as_json", bool, "Print the evaluation object, not a summary.", is_flag=True),
)  # fmt: skip


@click.command(cls=GroupedCommand, groups=[_SCHEDULE, ORDER, TIMES, LIMITS, COSTS, READING])
@click.argument("file", type=click.File("rb"))
def evaluate(file: IO[bytes], as_json: bool, **flags: Any) -> None:
    """Price a schedule of your own on the model, and check its limits.

    FILE is a JSON request or a file of prices, as for solve. The quantity defaults to the
    schedule's sum. For what fills really cost, use review.

    \b
    blocksale plan history.csv -n 500k --save-request order.json
    blocksale evaluate order.json --schedule mine.csv
    """
    request = _request(file, flags)
    evaluation = blocksale.evaluate(request)
    basis = lines([("Basis", "the model's price for this schedule, and not what trades cost")])
    shown = "\n".join([evaluation_summary(request, evaluation, flags), *basis])
    click.echo(evaluation.model_dump_json() if as_json else shown)
    tell(request.source.warnings if request.source else (), "Warning")


def _request(file: IO[bytes], flags: Fields) -> EvaluationRequest:
    own, reading = _SCHEDULE.take(flags), READING.take(flags)
    content = content_of(file)
    fields = fields_in(content, reading)
    for name in ("method", "options"):  # of a solve, and change no schedule's worth
        fields.pop(name, None)
    schedule, table = fields.pop("schedule", None), None
    column, day_first = own.get("schedule_column"), reading.get("day_first")
    if "schedule" in own:
        source = content_of(own["schedule"])
        if (schedule := json_schedule(source)) is None:
            point_to_review(source)
            table = table_schedule(source, column or shares_column(source), day_first)
    elif json_request(content) is None and (column := column or named_column(content)):
        table = table_schedule(content, column, day_first)
        if "volumes" in fields and fields["volumes"] == table.volumes:
            tell(["That column is the schedule, so the file has no volumes."])
            del fields["volumes"]
    if not isinstance(schedule := table.volumes if table else schedule, list):
        raise click.ClickException("The file holds no schedule: give --schedule")
    if not fields.keys() & {"quantity", "N"}:
        fields["quantity"] = sum(each for each in schedule if isinstance(each, int | float))
    order = build(Order, fields, flags)
    with blaming_flags(fields, flags | own):
        with blaming("schedule"):
            schedule = by_step(table, order) if table else schedule
        return EvaluationRequest(**order.model_dump(exclude_unset=True), schedule=schedule)
