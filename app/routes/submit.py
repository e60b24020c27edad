"""Submitting a job."""

from typing import Annotated

from fastapi import APIRouter, Header, Response
from fastapi import Request as HttpRequest
from redis import RedisError

from app.access import Owner
from app.bodies import BODY_REFUSALS, check_steps, documented_body, parse_order
from app.job import Job, job_json
from app.problems import RefusalError, documented, invalid
from app.routes.parameters import Waiting
from app.routes.reading import await_job
from app.service import service_of
from app.turns import compute
from blocksale import Request
from blocksale.schema.errors import Fault
from worker.jobs.errors import KeyTakenError
from worker.jobs.record import Record
from worker.jobs.store import Submission
from worker.settings import Settings

router = APIRouter(tags=["Jobs"])

IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Any text of your own, such as a UUID. Sending it again with the same request "
        "gives the same job, for as long as that job is kept.",
    ),
]


@router.post(
    "/jobs",
    status_code=202,
    response_model=Job,
    response_description="The job is stored, and `Location` is where to poll for it.",
    responses={
        200: {"model": Job, "description": "The job ended within `wait`."},
        **documented(*BODY_REFUSALS, 404, 503),
    },
    openapi_extra=documented_body(Request),
)
async def submit_job(
    http: HttpRequest, owner: Owner, query: Waiting, idempotency_key: IdempotencyKey = None
) -> Response:
    """Queue an order. Set `wait` to get the result in this same reply."""
    record = await _accept(http, owner, idempotency_key)
    await service_of(http).store.await_replicas(record.id)
    try:
        record = await await_job(http, owner, record, query.wait)
    except (RedisError, RefusalError):
        # The job is accepted, so its caller must learn its id; but not an end with no result.
        if record.ended:
            raise
    status = 200 if query.wait and record.ended else 202
    headers = {"Location": f"{http.scope['root_path']}/v1/jobs/{record.id}"}
    return Response(job_json(record), status, headers, "application/json")


async def _accept(http: HttpRequest, owner: str, idempotency_key: str | None) -> Record:
    """Apart from the route, so that a long poll does not keep the body in memory."""
    service = service_of(http)
    async with service.bodies.read(http) as content, service.turns.take(http, len(content)):
        request = await compute(lambda: parse_order(content, Request), len(content))
        try:
            submission = await compute(lambda: _admit(request, service.settings), len(content))
            return await service.store.submit(owner, submission, idempotency_key)
        except (RefusalError, KeyTakenError):
            # Another release, or other limits, may have stored this same request differently.
            earlier = idempotency_key and await service.store.find(owner, idempotency_key)
            if not earlier or not await _is_retry(http, owner, request, earlier):
                raise
            return earlier


def _admit(request: Request, settings: Settings) -> Submission:
    """The request within this service's limits, and its JSON in one spelling."""
    check_steps(request, settings.max_steps)
    longest = settings.max_time_limit
    if cut := request.options.time_limit > longest:
        if _states_time_limit(request):
            message = f"This service allows at most {longest:g} seconds: lower it"
            raise invalid(Fault("options.time_limit", message))
        request = _with_time_limit(request, longest)
    body = request.model_dump_json(exclude_unset=True, exclude_none=True).encode()
    return Submission(request, body, cut)


async def _is_retry(http: HttpRequest, owner: str, request: Request, earlier: Record) -> bool:
    """Whether the two requests mean the same, when both are read as this release reads them."""

    def same(text: bytes) -> bool:
        stored = Request.model_validate_json(text)
        cut = min(stored.options.time_limit, request.options.time_limit)
        may_differ = earlier.time_limit_cut and not _states_time_limit(request)
        asked = _with_time_limit(request, cut) if may_differ else request
        return stored.model_dump() == asked.model_dump()

    service = service_of(http)
    async with service.turns.take(http, earlier.request_bytes):
        text = await service.store.request_of(owner, earlier)
        return await compute(lambda: same(text), earlier.request_bytes)


def _states_time_limit(request: Request) -> bool:
    return "time_limit" in request.options.model_fields_set


def _with_time_limit(request: Request, seconds: float) -> Request:
    options = request.options.model_copy(update={"time_limit": seconds})
    return request.model_copy(update={"options": options})
