"""Submitting a job."""

from typing import Annotated, Any

from fastapi import APIRouter, Header, Request, Response
from redis import RedisError

from app.access import Owner
from app.bodies import (
    BASKET_SIZE,
    BODY_REFUSALS,
    ORDER_SIZE,
    check_steps,
    documented_body,
    parse_order,
    work_in,
)
from app.job import job_json
from app.problems import RefusalError, documented, invalid
from app.routes.parameters import BASKETS, JOBS, Waiting, kind_at
from app.routes.reading import await_job
from app.service import service_of
from app.turns import compute
from blocksale.kinds import BASKET, ORDER, AnyRequest, Kind, kind_of
from blocksale.schema.errors import Fault
from worker.jobs.errors import KeyTakenError
from worker.jobs.record import Record
from worker.jobs.store import Submission, submission_of
from worker.settings import Settings

router = APIRouter(responses=documented(*BODY_REFUSALS, 404, 503))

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


def _submitting(kind: Kind) -> dict[str, Any]:
    return {
        "status_code": 202,
        "response_model": kind.job,
        "response_description": "The job is stored, and `Location` is where to poll for it.",
        "responses": {200: {"model": kind.job, "description": "The job ended within `wait`."}},
        "openapi_extra": documented_body(kind.request),
    }


@router.post("/baskets", name="submit_basket", tags=BASKETS, **_submitting(BASKET))
@router.post("/jobs", tags=JOBS, **_submitting(ORDER))
async def submit_job(
    http: Request, owner: Owner, query: Waiting, idempotency_key: IdempotencyKey = None
) -> Response:
    """Queue the request as a job. Set `wait` to get the result in this same reply."""
    kind = kind_at(http)
    record = await _accept(http, owner, kind, idempotency_key)
    await service_of(http).store.await_replicas(record.id)
    try:
        record = await await_job(http, owner, record, query.wait)
    except (RedisError, RefusalError):
        # The job is accepted, so its caller must learn its id; but not an end with no result.
        if record.ended:
            raise
    status = 200 if query.wait and record.ended else 202
    headers = {"Location": f"{http.scope['root_path']}/v1/{kind.collection}/{record.id}"}
    return Response(job_json(record), status, headers, "application/json")


async def _accept(http: Request, owner: str, kind: Kind, idempotency_key: str | None) -> Record:
    """Apart from the route, so that a long poll does not keep the body in memory."""
    service = service_of(http)
    async with (
        service.bodies.read(http, BASKET_SIZE if kind is BASKET else ORDER_SIZE) as content,
        service.turns.take(http, size := work_in(kind, len(content))),
    ):
        request = await compute(lambda: parse_order(content, kind.request), size)
        try:
            submission = await compute(lambda: _admit(request, service.settings), size)
            return await service.store.submit(owner, submission, idempotency_key)
        except (RefusalError, KeyTakenError):
            # Another release, or other limits, may have stored this same request differently.
            earlier = idempotency_key and await service.store.find(owner, idempotency_key)
            if not earlier or not await _is_retry(http, owner, request, earlier):
                raise
            return earlier


def _admit(request: AnyRequest, settings: Settings) -> Submission:
    """The request within this service's limits."""
    check_steps(request, settings.max_steps)
    longest = settings.max_time_limit
    if cut := request.options.time_limit > longest:
        if _states_time_limit(request):
            message = f"This service allows at most {longest:g} seconds: lower it"
            raise invalid(Fault("options.time_limit", message))
        request = with_time_limit(request, longest)
    return submission_of(request, cut)


async def _is_retry(http: Request, owner: str, request: AnyRequest, earlier: Record) -> bool:
    """Whether the two requests mean the same, when both are read as this release reads them."""

    def same(text: bytes) -> bool:
        stored = kind.request.model_validate_json(text)
        cut = min(stored.options.time_limit, request.options.time_limit)
        may_differ = earlier.time_limit_cut and not _states_time_limit(request)
        asked = with_time_limit(request, cut) if may_differ else request
        return stored.model_dump() == asked.model_dump()

    service, kind = service_of(http), kind_of(earlier.id)
    if not isinstance(request, kind.request):
        return False
    async with service.turns.take(http, size := work_in(kind, earlier.request_bytes)):
        text = await service.store.request_of(owner, earlier)
        return await compute(lambda: same(text), size)


def _states_time_limit(request: AnyRequest) -> bool:
    return "time_limit" in request.options.model_fields_set


def with_time_limit(request: AnyRequest, seconds: float) -> AnyRequest:
    options = request.options.model_copy(update={"time_limit": seconds})
    return request.model_copy(update={"options": options})
