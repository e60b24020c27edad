"""The HTTP gateway. It validates, stores and answers; it never solves, so it never loads Numba."""

import asyncio
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import Depends, FastAPI

from app.access import identify
from app.bodies import BodyReader
from app.problems import answer_errors_with_problems, documented
from app.proxies import behind_proxy
from app.replies import Replies
from app.routes import (
    basket_forecasts,
    downloads,
    evaluations,
    forecasts,
    health,
    jobs,
    page,
    price_files,
    reviews,
    submit,
)
from app.service import Service
from app.swagger import add_docs
from app.turns import Turns
from worker.jobs.claims import Claims
from worker.jobs.endings import Endings
from worker.jobs.reconciler import Reconciler
from worker.jobs.store import Store
from worker.settings import Settings
from worker.supervisor import TICK_SECONDS

_DESCRIPTION = """\
Splits a block sale over time, and proves how far that split can be from the best one.

Submit a request to `POST /v1/jobs`, then poll the job, or set `wait` to get its result at once.
"""
# A request is tried against the routes in this order, so the busiest come first.
_API = (
    submit.router,
    jobs.router,
    jobs.lists,
    downloads.router,
    evaluations.router,
    price_files.router,
    forecasts.router,
    basket_forecasts.router,
    reviews.router,
)


def create_app(redis_url: str, settings: Settings) -> FastAPI:
    store = Store(redis_url, settings)
    reconciler = Reconciler(Claims(redis_url))
    reconciler.check_server()
    turns = Turns()
    service = Service(settings, store, Endings(store), BodyReader(settings.max_body_mb), turns)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        closing = threading.Event()
        threading.Thread(target=_reconcile, args=(reconciler, closing), daemon=True).start()
        listening = asyncio.create_task(service.endings.listen())
        yield
        closing.set()
        listening.cancel()
        await store.redis.aclose()

    app = FastAPI(
        title="blocksale",
        version=version("blocksale"),
        description=_DESCRIPTION,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        # FastAPI's own telemetry would record bodies and exceptions' messages.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    app.state.service = service
    for router in _API:
        app.include_router(
            router,
            prefix="/v1",
            dependencies=[Depends(identify)],
            responses=documented(401, 403, 422),
        )
    app.include_router(health.router)
    page.add_page(app)
    add_docs(app, has_keys=bool(settings.api_keys))
    answer_errors_with_problems(app)
    app.add_middleware(behind_proxy)
    app.add_middleware(Replies, turns.unsent_bytes)
    return app


def _reconcile(reconciler: Reconciler, closing: threading.Event) -> None:
    while not closing.wait(TICK_SECONDS):
        reconciler.run_if_due()
