"""The kinds of job: a single order, and a basket. The client, gateway and worker serve both."""

from collections.abc import Callable
from typing import NamedTuple

from pydantic import Field

from blocksale.baskets.request import Basket
from blocksale.baskets.result import BasketResult
from blocksale.schema.job import Job, JobState
from blocksale.schema.request import Request
from blocksale.schema.result import Result
from blocksale.solver import solve, solve_basket


class BasketJob(JobState):
    """A basket's way through the queue, and its result."""

    result: BasketResult | None = Field(
        description="Set once the job has succeeded, or was cancelled while it ran."
    )


AnyRequest = Request | Basket
AnyResult = Result | BasketResult
AnyJob = Job | BasketJob


class Kind(NamedTuple):
    collection: str  # its routes are under /v1/COLLECTION
    id_prefix: str  # so that an id alone finds its job
    request: type[AnyRequest]
    job: type[AnyJob]
    solve: Callable[..., AnyResult]
    unlisted: frozenset[str]  # the large fields of a result or a frontier's point


ORDER = Kind("jobs", "", Request, Job, solve, frozenset({"schedule", "benchmarks"}))
BASKET = Kind(
    *("baskets", "basket-", Basket, BasketJob, solve_basket),
    frozenset({"orders", "schedules", "benchmarks", "net_exposure", "notes", "warnings"}),
)


def kind_of(job_id: str) -> Kind:
    return BASKET if job_id.startswith(BASKET.id_prefix) else ORDER
