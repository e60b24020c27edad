"""Reading, listing, cancelling and deleting jobs."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi import Request as HttpRequest
from pydantic import Field
from pydantic_core import from_json

from app.access import Owner
from app.job import Job, JobPage, job_json, page_json
from app.problems import RefusalError, documented
from app.routes.parameters import JobId, Parameters, Waiting
from app.routes.reading import await_job
from app.schedule_csv import schedule_csv
from app.service import service_of
from app.turns import compute
from blocksale import Request

router = APIRouter(tags=["Jobs"], responses=documented(503))

_STOPPING_SECONDS = 2
_REQUEST = {"schema": {"$ref": "#/components/schemas/Request"}}


class Paging(Parameters):
    limit: int = Field(50, ge=1, le=200, description="The most jobs on a page.")
    cursor: int | None = Field(
        None, ge=0, le=2**53, description="The `next_cursor` of the page before."
    )


@router.get("/jobs", response_model=JobPage)
async def list_jobs(http: HttpRequest, owner: Owner, query: Annotated[Paging, Query()]) -> Response:
    """Your jobs, newest first, without their schedules."""
    records, next_cursor = await service_of(http).store.page(owner, query.limit, query.cursor)
    return _json(page_json(records, next_cursor))


@router.get("/jobs/{id}", response_model=Job, responses=documented(404, 429))
async def read_job(http: HttpRequest, owner: Owner, job_id: JobId, query: Waiting) -> Response:
    """The job's status and progress, and its result once it has one."""
    record = await service_of(http).store.read(owner, job_id)
    return _json(job_json(await await_job(http, owner, record, query.wait)))


@router.get(
    "/jobs/{id}/request",
    responses={200: {"content": {"application/json": _REQUEST}}, **documented(404, 429)},
)
async def read_request(http: HttpRequest, owner: Owner, job_id: JobId) -> Response:
    """The request that the job runs, with its defaults filled in. It can be submitted again."""
    service = service_of(http)
    record = await service.store.read(owner, job_id, largest=0)
    async with service.turns.take(http, record.request_bytes):
        stored = await service.store.request_of(owner, record)
        request = await compute(
            lambda: Request.model_validate_json(stored).model_dump_json(exclude_none=True),
            record.request_bytes,
        )
    return _json(request.encode())


@router.post("/jobs/{id}/cancel", response_model=Job, responses=documented(404, 429))
async def cancel_job(http: HttpRequest, owner: Owner, job_id: JobId) -> Response:
    """Stop the job. A running one keeps its best schedule and valid bounds.

    The reply waits up to 2 seconds for it to stop. A job that has ended stays as it is.
    """
    store = service_of(http).store
    await store.cancel(owner, job_id)
    record = await store.read(owner, job_id)
    return _json(job_json(await await_job(http, owner, record, _STOPPING_SECONDS)))


@router.delete("/jobs/{id}", status_code=204, responses=documented(404))
async def delete_job(http: HttpRequest, owner: Owner, job_id: JobId) -> None:
    """Cancel the job, and erase it along with its idempotency key."""
    await service_of(http).store.delete(owner, job_id)


class CsvResponse(Response):
    media_type = "text/csv"


@router.get(
    "/jobs/{id}/schedule.csv", response_class=CsvResponse, responses=documented(404, 409, 429)
)
async def download_schedule(http: HttpRequest, owner: Owner, job_id: JobId) -> Response:
    """A row for each step: time, price, shares, shares left, execution price, proceeds and
    participation."""
    service = service_of(http)
    record = await service.store.read(owner, job_id)
    if not record.result_bytes:
        advice = "" if record.ended else " yet: wait for it to end"
        raise RefusalError(409, f"The job's status is {record.status}. It has no schedule{advice}.")
    size = record.request_bytes + record.result_bytes
    async with service.turns.take(http, size):
        request = await service.store.request_of(owner, record)
        result = (await service.store.read(owner, job_id, record.result_bytes)).result
        table = await compute(lambda: _table(request, result or b""), size)
    disposition = f'attachment; filename="schedule-{record.id}.csv"'
    return CsvResponse(table, headers={"Content-Disposition": disposition})


def _table(request: bytes, result: bytes) -> bytes:
    return schedule_csv(
        Request.model_validate_json(request), from_json(result)["schedule"]
    ).encode()


def _json(content: bytes) -> Response:
    return Response(content, media_type="application/json")
