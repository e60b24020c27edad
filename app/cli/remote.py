"""Solving on a service, through its public API."""

import os
import time
import uuid
from collections.abc import Callable
from typing import Any

import httpx
from click import ClickException

from app.job import Job
from blocksale import Progress, Request, Result

_OUTAGE_SECONDS = 60  # for which a service that holds the job may stay away


def solve_at(
    url: str,
    request: Request,
    on_progress: Callable[[Progress], None],
    should_stop: Callable[[], bool],
) -> Result:
    key = os.environ.get("BLOCKSALE_API_KEY", "").strip()
    headers = {b"Authorization": f"Bearer {key}".encode()} if key else {}
    try:
        with httpx.Client(base_url=url, headers=headers, timeout=30) as client:
            job = _submit(client, request)
            while job.finished_at is None:
                on_progress(job.progress)
                job = _follow(client, job.id, should_stop)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise ClickException(f"Cannot reach {url}: {error}") from None
    if job.result is None:
        raise ClickException(job.error or "The job was cancelled before it had a schedule")
    return job.result


def _submit(client: httpx.Client, request: Request) -> Job:
    body = request.model_dump_json(exclude_unset=True)
    sent: dict[str, Any] = {"content": body, "headers": {"Idempotency-Key": str(uuid.uuid4())}}
    reply = client.post("/v1/jobs", **sent)
    if reply.status_code == 503:  # the job may have been stored, and the key finds it
        time.sleep(2)
        reply = client.post("/v1/jobs", **sent)
    return _job_in(reply)


def _follow(client: httpx.Client, job_id: str, should_stop: Callable[[], bool]) -> Job:
    """The job's next state. An accepted job outlives a restart, so an outage is sat out."""
    path, deadline = f"/v1/jobs/{job_id}", time.monotonic() + _OUTAGE_SECONDS
    while time.monotonic() < deadline:
        try:
            reply = (
                client.post(f"{path}/cancel") if should_stop() else client.get(f"{path}?wait=0.3")
            )
            if not reply.is_server_error:
                return _job_in(reply)
        except httpx.TransportError:
            pass
        time.sleep(0.5)
    raise ClickException(f"The service stopped answering. Ask it later for {path}")


def _job_in(reply: httpx.Response) -> Job:
    if reply.status_code == 401:
        raise ClickException("The service needs one of its API keys: set BLOCKSALE_API_KEY")
    try:
        if reply.is_success:
            return Job.model_validate_json(reply.content)
        raise ClickException(f"The service refused: {reply.json()['detail']}")
    except (ValueError, LookupError, TypeError):
        message = (
            f"{reply.url} answered {reply.status_code}, and not as blocksale does: check --url"
        )
        raise ClickException(message) from None
