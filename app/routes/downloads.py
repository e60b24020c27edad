"""A job's schedules as tables, for a spreadsheet or an order system."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic_core import from_json

from app.access import Owner
from app.bodies import work_in
from app.problems import RefusalError, documented
from app.routes.parameters import BASKETS, JOBS, JobId
from app.schedule_csv import orders_csv, schedule_csv
from app.service import service_of
from app.turns import compute
from blocksale import Basket, BasketResult
from blocksale.kinds import AnyRequest, kind_of


class CsvResponse(Response):
    media_type = "text/csv"


router = APIRouter(default_response_class=CsvResponse, responses=documented(404, 409, 429, 503))


@router.get("/baskets/{id}/schedule.csv", name="download_basket_schedule", tags=BASKETS)
@router.get("/jobs/{id}/schedule.csv", tags=JOBS)
async def download_schedule(http: Request, owner: Owner, job_id: JobId) -> Response:
    """A row for each step: time, price, shares, shares left, execution price, proceeds and
    participation. A basket has these for each order, after its security and side."""
    return await _download(http, owner, job_id, "schedule", schedule_csv)


@router.get("/baskets/{id}/orders.csv", name="download_basket_orders", tags=BASKETS)
@router.get("/jobs/{id}/orders.csv", tags=JOBS)
async def download_orders(http: Request, owner: Owner, job_id: JobId) -> Response:
    """A row for each trade, for an order system: security, side, start, end and shares."""
    return await _download(http, owner, job_id, "orders", orders_csv)


async def _download(
    http: Request, owner: str, job_id: str, name: str, table: Callable[[AnyRequest, Any], str]
) -> Response:
    def written(request: AnyRequest, result: bytes) -> bytes:
        if isinstance(request, Basket):
            return table(request, BasketResult.model_validate_json(result)).encode()
        return table(request, from_json(result)["schedule"]).encode()

    service, kind = service_of(http), kind_of(job_id)
    record = await service.store.read(owner, job_id)
    if not record.result_bytes:
        advice = "" if record.ended else " yet: wait for it to end"
        raise RefusalError(409, f"The job's status is {record.status}. It has no schedule{advice}.")
    size = work_in(kind, record.request_bytes + record.result_bytes)
    async with service.turns.take(http, size):
        request = await service.store.request_of(owner, record)
        result = (await service.store.read(owner, job_id, record.result_bytes)).result or b""
        content = await compute(
            lambda: written(kind.request.model_validate_json(request), result), size
        )
    disposition = f'attachment; filename="{name}-{record.id}.csv"'
    return CsvResponse(content, headers={"Content-Disposition": disposition})
