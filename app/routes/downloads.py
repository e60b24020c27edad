"""A job's schedules as tables, for a spreadsheet or an order system."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic_core import from_json

from app.access import Owner
from app.problems import documented
from app.routes.parameters import BASKETS, JOBS, JobId
from app.routes.reading import stored_plan
from app.schedule_csv import orders_csv, schedule_csv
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

    kind = kind_of(job_id)
    async with stored_plan(http, owner, job_id) as (request, result, size):
        content = await compute(
            lambda: written(kind.request.model_validate_json(request), result), size
        )
    disposition = f'attachment; filename="{name}-{job_id}.csv"'
    return CsvResponse(content, headers={"Content-Disposition": disposition})
