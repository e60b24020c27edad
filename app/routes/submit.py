"""Submitting a job."""

from contextlib import suppress
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Header, Response
from fastapi import Request as HttpRequest
from redis import RedisError

from app.access import Owner
from app.bodies import BODY_REFUSALS, documented_body, parse_order
from app.job import Job, job_json
from app.problems import documented, invalid
from app.routes.parameters import Waiting
from app.service import service_of
from blocksale import Request
from blocksale.schema.errors import Fault
from worker.jobs.record import Record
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
    """Queue a block sale. Set `wait` to get the result in this same reply."""
    record = await _accept(http, owner, idempotency_key)
    if query.wait and not record.ended:
        with suppress(RedisError):  # the job is accepted, and its caller must learn its id
            record = await service_of(http).endings.wait(owner, record.id, query.wait)
    status = 200 if query.wait and record.ended else 202
    headers = {"Location": f"/v1/jobs/{record.id}"}
    return Response(job_json(record), status, headers, "application/json")


async def _accept(http: HttpRequest, owner: str, idempotency_key: str | None) -> Record:
    """Apart from the route, so that a long poll does not keep the body in memory."""
    service = service_of(http)
    async with service.bodies.read(http) as content:
        admit = partial(_admit, content, service.settings)
        request, body = await service.bodies.digest(len(content), admit)
        return await service.store.submit(owner, request, body, idempotency_key)


def _admit(content: bytes, settings: Settings) -> tuple[Request, bytes]:
    """The request within this service's limits, and its JSON in one spelling."""
    request = parse_order(content, Request, settings.max_steps)
    longest = settings.max_time_limit
    if request.options.time_limit > longest:
        if "time_limit" in request.options.model_fields_set:
            message = f"This service allows at most {longest:g} seconds: lower it"
            raise invalid(Fault("options.time_limit", message))
        options = request.options.model_copy(update={"time_limit": longest})
        request = request.model_copy(update={"options": options})
    return request, request.model_dump_json(exclude_none=True).encode()
