"""Reading, listing, cancelling and deleting jobs, of single orders and of baskets."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from app.access import Owner
from app.bodies import work_in
from app.job import BasketPage, JobPage, job_json, page_json
from app.problems import documented
from app.routes.parameters import BASKETS, JOBS, JobId, Parameters, Waiting, kind_at
from app.routes.reading import await_job
from app.service import service_of
from app.turns import compute
from blocksale import BasketJob, Job
from blocksale.kinds import kind_of

lists = APIRouter(responses=documented(503))
router = APIRouter(responses=documented(404, 429, 503))

_STOPPING_SECONDS = 2


class Paging(Parameters):
    limit: int = Field(50, ge=1, le=200, description="The most jobs on a page.")
    cursor: int | None = Field(
        None, ge=0, le=2**53, description="The `next_cursor` of the page before."
    )


def _gives(model: str) -> dict[int | str, dict[str, Any]]:
    schema = {"$ref": f"#/components/schemas/{model}"}
    return {200: {"content": {"application/json": {"schema": schema}}}}


@lists.get("/baskets", name="list_baskets", response_model=BasketPage, tags=BASKETS)
@lists.get("/jobs", response_model=JobPage, tags=JOBS)
async def list_jobs(http: Request, owner: Owner, query: Annotated[Paging, Query()]) -> Response:
    """Your jobs of this kind, newest first, without their schedules."""
    page = await service_of(http).store.page(owner, query.limit, query.cursor, kind_at(http))
    return _json(page_json(*page))


@router.get("/baskets/{id}", name="read_basket", response_model=BasketJob, tags=BASKETS)
@router.get("/jobs/{id}", response_model=Job, tags=JOBS)
async def read_job(http: Request, owner: Owner, job_id: JobId, query: Waiting) -> Response:
    """The job's status and progress, and its result once it has one."""
    record = await service_of(http).store.read(owner, job_id)
    return _json(job_json(await await_job(http, owner, record, query.wait)))


@router.get(
    "/baskets/{id}/request", name="read_basket_request", responses=_gives("Basket"), tags=BASKETS
)
@router.get("/jobs/{id}/request", responses=_gives("Request"), tags=JOBS)
async def read_request(http: Request, owner: Owner, job_id: JobId) -> Response:
    """The request that the job runs, with its defaults filled in. It can be submitted again."""
    service, kind = service_of(http), kind_of(job_id)
    record = await service.store.read(owner, job_id, largest=0)
    size = work_in(kind, record.request_bytes)
    async with service.turns.take(http, size):
        stored = await service.store.request_of(owner, record)
        request = await compute(
            lambda: kind.request.model_validate_json(stored).model_dump_json(exclude_none=True),
            size,
        )
    return _json(request.encode())


@router.post("/baskets/{id}/cancel", name="cancel_basket", response_model=BasketJob, tags=BASKETS)
@router.post("/jobs/{id}/cancel", response_model=Job, tags=JOBS)
async def cancel_job(http: Request, owner: Owner, job_id: JobId) -> Response:
    """Stop the job. A running one keeps its best schedule and valid bounds.

    The reply waits up to 2 seconds for it to stop. A job that has ended stays as it is.
    """
    store = service_of(http).store
    await store.cancel(owner, job_id)
    record = await store.read(owner, job_id)
    return _json(job_json(await await_job(http, owner, record, _STOPPING_SECONDS)))


@router.delete("/baskets/{id}", name="delete_basket", status_code=204, tags=BASKETS)
@router.delete("/jobs/{id}", status_code=204, tags=JOBS)
async def delete_job(http: Request, owner: Owner, job_id: JobId) -> None:
    """Cancel the job, and erase it along with its idempotency key."""
    await service_of(http).store.delete(owner, job_id)


def _json(content: bytes) -> Response:
    return Response(content, media_type="application/json")
