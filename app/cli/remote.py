"""Solving on a service."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from click import ClickException
from tqdm import tqdm

from blocksale import Basket, Progress
from blocksale.client import Client, ServiceError
from blocksale.kinds import AnyJob, AnyRequest, AnyResult

_SUBMIT_SECONDS = 3  # short, because a service that is not there is mostly a mistyped --url
_OUTAGE_SECONDS = 60


def solve_at(
    url: str,
    request: AnyRequest,
    on_progress: Callable[[Progress], None],
    should_stop: Callable[[], bool],
) -> Any:
    """The result of a request, or of a basket."""
    with _client(url) as client:
        job: AnyJob
        if isinstance(request, Basket):
            job = client.submit_basket(request)
        else:
            job = client.submit(request)
        tqdm.write(f"Job {job.id}", sys.stderr)
        client.outage_seconds = _OUTAGE_SECONDS
        return client.wait(job, on_progress=on_progress, should_stop=should_stop)


def job_at(url: str, job_id: str) -> tuple[AnyRequest, AnyResult]:
    """A job's request, and its result once it has ended."""
    with _client(url) as client:
        return client.request(job_id), client.wait(job_id)


@contextmanager
def _client(url: str) -> Iterator[Client]:
    key = os.environ.get("BLOCKSALE_API_KEY")
    try:
        with Client(url, key, outage_seconds=_SUBMIT_SECONDS) as client:
            yield client
    except ServiceError as error:
        if error.status == 401 and "API key" in error.detail:  # a proxy may ask for a login
            raise ClickException("The service needs an API key: set BLOCKSALE_API_KEY") from None
        raise ClickException(error.detail) from None
