"""The form's texts as a forecast's query and as a request, by the command line's own rules."""

from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, RootModel

from app.workbench.texts import fields_of, hours_of
from blocksale import Request
from blocksale.baskets.amendments import OWN_TERMS, amended_basket
from blocksale.baskets.forecasts.options import BasketForecasting
from blocksale.files import Reading
from blocksale.forecasts import Forecasting, default_impact_model, replan, steps_in_days
from blocksale.schema.amendments import amended, overlaid
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.errors import refuse
from blocksale.schema.remainder import Fields, first_steps, shares_done

_QUERIES: dict[str, type[BaseModel]] = {
    "history": Forecasting,
    "prices": Reading,
    "list": BasketForecasting,
}
_SIZES = {"quantity", "value"}
_FRONTIER_POINTS = 12
_USUAL_HORIZONS = (1, 2, 5, 10, 20, 60, 120)  # days
_MOST_QUICK_STEPS = 2000


class Form(BaseModel):
    """`kind` says what the order starts from: a file of one of three kinds, or an earlier job."""

    kind: Literal["history", "prices", "list", "job", "basket"]
    values: dict[str, str]
    request: Fields = {}


def query_of(form: Form) -> Fields:
    """The parameters with which the form's file is uploaded."""
    fields = fields_of(form.values)
    query = {name: fields[name] for name in _QUERIES[form.kind].model_fields if name in fields}
    if form.kind == "prices":
        return query
    query.setdefault("impact_model", default_impact_model(fields))
    if "window" in fields:
        query |= hours_of(fields["window"])
    if fields.get("horizons"):
        query.setdefault("horizon_days", max(fields["horizons"]))
    if form.kind == "history" and not query.keys() & _SIZES:
        query["quantity"] = 1  # until there is one, a share serves to show the file and the market
    return query


def request_of(form: Form) -> Fields:
    """The form laid over the market's request. An empty field leaves the market's own value."""
    changes, is_basket = fields_of(form.values), form.kind in ("list", "basket")
    if not (is_basket or changes.keys() & _SIZES):
        refuse("Fill this in", "quantity")
    used = {"start_from", *(_QUERIES[form.kind].model_fields if form.kind in _QUERIES else ())}
    if form.kind in ("history", "list"):
        used.add("window")
    changes = {name: changes[name] for name in changes.keys() - used}
    if is_basket:
        return _as_sent(
            amended_basket(form.request, changes, OWN_TERMS if form.kind == "list" else ())
        )

    if isinstance(changes.get("quantity"), str):
        refuse("A part of a day's volume needs the past bars: give shares", "quantity")
    if "ticker" in changes:  # the form's `security` picks one from a file
        changes["security"] = changes.pop("ticker")
    length, horizons = changes.pop("horizon_days", None), changes.pop("horizons", None)
    request = amended(Request, form.request, changes)
    if length:
        request = Request.model_validate(first_steps(request, _steps_in(request, length)))
    extras = _unasked(request) if form.kind != "job" else {}
    if horizons:
        extras["options.horizons"] = steps_in_days(request, horizons)
    return overlaid(_as_sent(request), {name: extras[name] for name in extras.keys() - changes})


def rest_of_plan(
    stored: bytes, values: Mapping[str, str], files: Mapping[str, bytes]
) -> RootModel[Fields]:
    """The form counts the shares done over the whole order, whose rest this job may be."""
    request, given = Request.model_validate_json(stored), fields_of(values)
    given |= files
    if "fills" not in given and not {"now", "done"} <= given.keys():
        missing = "done" if "now" in given else "now"
        refuse("Give the time and the shares done, or else set fills", missing)
    if "done" in given:
        before = request.already_sold + (request.source.shares_in_price if request.source else 0)
        given["done"] = shares_done(before + request.quantity, given["done"]) - before
        if given["done"] < 0:
            refuse(f"Count all the shares: {before:,} were done before this plan", "done")
    whole = overlaid(_as_sent(request), {"options.horizons": None, "options.start": None})
    rest = Request.model_validate(replan(whole, **given))
    return RootModel(rest.model_dump(exclude_none=True))


def _as_sent(request: BaseModel) -> Fields:
    return request.model_dump(exclude_unset=True, exclude_none=True)


def _steps_in(request: Request, length: str) -> int:
    """A length is in days, or such as `12 steps` where a horizon ends within a day."""
    count, _, unit = length.partition(" ")
    ends = (
        range(1, len(request.prices) + 1)
        if unit.startswith("step")
        else timeline_of(request).days()
    )
    if not (count.isdecimal() and len(count) < 9 and 1 <= int(count) <= len(ends)):
        refuse(f"Write 1 to {len(ends):,}. Any other length needs the past bars", "horizon_days")
    return ends[int(count) - 1]


def _unasked(request: Request) -> Fields:
    """The other plans that are worth showing, where their proofs take little time."""
    steps, timeline = len(request.prices), timeline_of(request)
    if request.method != "certified" or request.min_trade or not request.volatility_bps:
        return {}
    extras: Fields = {}
    if 1 < steps <= _MOST_QUICK_STEPS:
        extras["options.frontier"] = _FRONTIER_POINTS
    days = len(timeline.days())
    if timeline.timed and days > 1 and steps <= 2 * _MOST_QUICK_STEPS:
        ends = steps_in_days(request, [count for count in _USUAL_HORIZONS if count < days])
        volumes = request.volumes or [request.quantity]
        shorter = [end for end in ends if sum(volumes[:end]) >= request.quantity]
        extras["options.horizons"] = [*shorter, steps] if shorter else None
    return extras
