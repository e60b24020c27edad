"""After the trade: reviewing an order's fills, and calibrating the impact on many reviews."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi import Request as HttpRequest
from pydantic import Field
from pydantic_core import from_json

from app.access import Owner
from app.bodies import BODY_REFUSALS, check_steps, documented_body, parse_order
from app.json_input import JsonError, parse_json
from app.problems import RefusalError, documented, invalid
from app.routes.reading import await_job, stored_plan
from app.routes.submit import with_time_limit
from app.routes.uploads import Form, Parts
from app.service import answer_body, service_of
from blocksale import Request
from blocksale.kinds import ORDER, kind_of
from blocksale.reviews import Calibration, Review, Reviewing, make_review
from blocksale.reviews.calibration import CalibrationRequest, fit
from blocksale.schema.errors import Fault
from worker.jobs.store import submission_of

router = APIRouter(tags=["After the trade"])

_FORM = Form("fills", optional=("bars", "request", "schedule"))
_SOLVE_SECONDS, _WAIT_SECONDS = 20, 40
_EXAMPLE = """Time,Side,Quantity,Price,Commission
09:42:10,Sell,120000,48.17,240
11:05:31,Sell,70000,48.09,140
15:12:02,Sell,50000,48.12,100
"""


class _Query(Reviewing):
    job: str | None = Field(
        None, max_length=100, description="The `id` of the job whose plan was traded."
    )


@router.post(
    "/reviews",
    response_model=Review,
    responses=documented(*BODY_REFUSALS, 404, 409, 503),
    openapi_extra=_FORM.documented(_EXAMPLE),
)
async def review_fills(
    http: HttpRequest, owner: Owner, query: Annotated[_Query, Query()]
) -> Response:
    """What a broker's `fills` cost, beside what the model expected of them. Nothing is stored.

    Name the order by `job`, or send its JSON as the form's `request`. The plan is the form's
    `schedule`, a JSON list; by default it is the job's, or the request's optimum. With the
    market's `bars`, the review adds the slippage against VWAP and the opportunity cost. Fills that
    may be another order's get a 422 that says what to check.
    """
    service = service_of(http)
    async with _FORM.read(http) as parts:
        text, result = await _order(http, owner, query.job, parts)
        request = await service.turns.run(http, lambda: parse_order(text, Request), len(text))
        check_steps(request, service.settings.max_steps)
        if result is None and "schedule" not in parts:
            result = await _solved(http, owner, request)

        def work() -> Review:
            schedule = _schedule(parts, result)
            return make_review(request, schedule, parts["fills"], parts.get("bars"), query)

        return await _FORM.reply(http, work, parts.size + len(text))


async def _order(
    http: HttpRequest, owner: str, job_id: str | None, parts: Parts
) -> tuple[bytes, bytes | None]:
    """Its request, and its result if it is a job."""
    if bool(job_id) == ("request" in parts):
        raise invalid(Fault("job", "Name the order once: set job, or send a request part"))
    if not job_id:
        return parts["request"], None
    if kind_of(job_id) is not ORDER:
        raise invalid(Fault("job", "This is a basket: send one of its orders as the request"))
    async with stored_plan(http, owner, job_id) as plan:
        return plan.request, plan.result


async def _solved(http: HttpRequest, owner: str, request: Request) -> bytes:
    """The gateway never solves, so this is a job that lasts only as long as the call."""
    service = service_of(http)
    seconds = min(request.options.time_limit, service.settings.max_time_limit, _SOLVE_SECONDS)
    brief = with_time_limit(request, seconds)
    record = await service.store.submit(owner, submission_of(brief, True), None)
    try:
        result = (await await_job(http, owner, record, _WAIT_SECONDS)).result
    finally:
        await service.store.delete(owner, record.id)
    if result is None:
        raise RefusalError(503, "The plan was not solved in time: send a schedule, or set job.")
    return result


def _schedule(parts: Parts, result: bytes | None) -> Any:
    try:
        found = parse_json(parts["schedule"]) if "schedule" in parts else from_json(result or b"")
    except JsonError as error:
        raise invalid(Fault("schedule", str(error))) from None
    return found.get("schedule") if isinstance(found, dict) else found


@router.post(
    "/calibrations",
    response_model=Calibration,
    responses=documented(*BODY_REFUSALS),
    openapi_extra=documented_body(CalibrationRequest),
)
async def calibrate_impact(http: HttpRequest) -> Response:
    """Fit `impact_scale` to many reviews, which need not have their `steps`. Nothing is stored."""
    return await answer_body(
        http, lambda content: fit(parse_order(content, CalibrationRequest)).model_dump_json()
    )
