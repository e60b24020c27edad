"""Probes and metrics. They need no key, and tell nothing of any one job."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from pydantic import BaseModel, Field

from app.metrics import CensusCollector
from app.problems import RefusalError, documented
from app.service import service_of

router = APIRouter(tags=["Operations"])


class Health(BaseModel):
    """All is well."""

    status: Literal["ok"] = Field(description="Always `ok`: trouble is a 503.")


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def check_alive() -> Health:
    """Whether the gateway's process answers."""
    return Health(status="ok")


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=documented(503))
async def check_ready(http: Request) -> Health:
    """Whether Redis takes writes and both lanes have a worker with its kernels loaded."""
    store = service_of(http).store
    await store.probe()
    census = await store.census()
    if not all(census.solvers.values()):
        raise RefusalError(503, "No worker is ready. At a first start it compiles its kernels.")
    return Health(status="ok")


@router.head("/metrics", include_in_schema=False)
@router.get("/metrics", response_class=PlainTextResponse, responses=documented(503))
async def read_metrics(http: Request) -> Response:
    """Prometheus metrics of the whole service; every gateway gives the same."""
    collector = CensusCollector(await service_of(http).store.census())
    return Response(generate_latest(collector), media_type=CONTENT_TYPE_PLAIN_0_0_4)
