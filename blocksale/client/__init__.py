"""Solving on a service, through its public API."""

import logging
import random
import time
import uuid
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import quote

import httpx
from pydantic import ValidationError

from blocksale.schema.errors import Fault, faults
from blocksale.schema.job import Job
from blocksale.schema.request import Request
from blocksale.schema.result import Progress, Result

# A reply may be held for up to a minute by `wait`, and as long again for a large call's turn.
_TIMEOUT = httpx.Timeout(130, connect=10)
_LONG_POLL = 30  # under the timeouts of common proxies
_SHORT_POLL = 0.3  # while a caller watches the progress, or may want to stop
_PAUSE = 0.5

_log = logging.getLogger("blocksale")


@dataclass(eq=False)
class ServiceError(Exception):
    """A refusal, an outage that lasted, or a job that ended with no schedule."""

    detail: str
    status: int | None = None  # HTTP's; None if nothing was refused
    errors: Sequence[Fault] = ()  # each has a `field` and a `message`
    job_id: str | None = None  # once a job is known, so that it can be asked for later
    idempotency_key: str | None = None  # of a submit, which may have taken effect all the same

    def __post_init__(self) -> None:
        self.args = (self.detail,)


class Client:
    """A blocksale service at `url`, which may end in a proxy's path prefix.

    Every call is safe to repeat, and is repeated for up to `outage_seconds` while the service is
    away or full. Whatever goes wrong raises `ServiceError`. Threads may share a client.
    """

    def __init__(self, url: str, api_key: str | None = None, *, outage_seconds: float = 60) -> None:
        self.outage_seconds = outage_seconds
        key = (api_key or "").strip()
        if not key.isprintable():
            raise ServiceError("The API key holds a line break or a control character")
        headers = {b"Authorization": f"Bearer {key}".encode()} if key else {}
        self._http = httpx.Client(base_url=_address(url), headers=headers, timeout=_TIMEOUT)
        self._name = str(self._http.base_url.copy_with(userinfo=b"")).rstrip("/")

    def solve(
        self,
        request: Request | Mapping[str, Any],
        *,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
        idempotency_key: str | None = None,
    ) -> Result:
        """Submit a request and wait for its result. Ctrl-C cancels the job."""
        job = self.submit(request, idempotency_key=idempotency_key)
        try:
            return self.wait(job, on_progress=on_progress, should_stop=should_stop)
        except KeyboardInterrupt:  # the caller never learns the id, so nobody else can stop it
            with suppress(httpx.HTTPError):
                self._http.post(f"{_path(job)}/cancel", timeout=5)
            raise

    def submit(
        self, request: Request | Mapping[str, Any], *, idempotency_key: str | None = None
    ) -> Job:
        """Queue a request. The same key and request give the same job, in any process."""
        try:  # here, because the schema is what turns arrays and times into JSON
            body = Request.model_validate(request).model_dump_json(exclude_unset=True)
        except ValidationError as error:
            at_fault = faults(error.errors())
            raise ServiceError("; ".join(map(str, at_fault)), 422, at_fault) from None
        key = idempotency_key or str(uuid.uuid4())
        headers = {b"Idempotency-Key": key.encode(), b"Content-Type": b"application/json"}
        try:
            return self._call("POST", "v1/jobs", content=body, headers=headers)
        except ServiceError as error:
            error.idempotency_key = key
            raise

    def wait(
        self,
        job: Job | str,
        *,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> Result:
        """A job's result. Once `should_stop` is true, that is its best schedule so far."""
        poll = _SHORT_POLL if on_progress or should_stop else _LONG_POLL
        job = self.job(job) if isinstance(job, str) else job
        while job.finished_at is None:
            if on_progress:
                on_progress(job.progress)
            job = self.cancel(job) if should_stop and should_stop() else self.job(job, wait=poll)
        if job.result is None:
            cause = job.error or "The job was cancelled before it had a schedule"
            raise ServiceError(cause, job_id=job.id)
        return job.result

    def job(self, job: Job | str, *, wait: float = 0) -> Job:
        """A job as it is now, or after `wait` seconds (at most 60) if it has not ended by then."""
        return self._ask_about(job, "GET", params={"wait": wait})

    def cancel(self, job: Job | str) -> Job:
        """Stop a job. A running one keeps its best schedule, with bounds that hold."""
        return self._ask_about(job, "POST", "/cancel")

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask_about(self, job: Job | str, verb: str, action: str = "", **sent: Any) -> Job:
        try:
            return self._call(verb, _path(job) + action, **sent)
        except ServiceError as error:
            error.job_id = _id(job)
            raise

    def _call(self, verb: str, path: str, **sent: Any) -> Job:
        deadline = None
        while True:
            try:
                reply = self._http.request(verb, path, **sent)
            except httpx.HTTPError as error:
                failure = ServiceError(f"Cannot reach {self._name}: {error}")
                passing, pause = not isinstance(error, httpx.LocalProtocolError), _PAUSE
            else:
                with suppress(ValidationError):
                    return Job.model_validate_json(reply.content)
                failure = self._refusal(reply)
                passing = reply.is_server_error or reply.status_code in (408, 429)
                asked = reply.headers.get("Retry-After", "")
                pause = max(int(asked), _PAUSE) if asked.isdecimal() else _PAUSE
            if passing and deadline is None and self.outage_seconds > 0:
                _log.warning("%s (trying again for %g s)", failure, self.outage_seconds)
                deadline = time.monotonic() + self.outage_seconds
            if not passing or deadline is None or (left := deadline - time.monotonic()) <= 0:
                raise failure
            # Unevenly, so that clients which lost the service together do not return together.
            time.sleep(min(pause * random.uniform(1, 1.5), left))

    def _refusal(self, reply: httpx.Response) -> ServiceError:
        status = reply.status_code
        with suppress(ValueError, LookupError, TypeError):
            problem = reply.json()
            at_fault = [Fault(each["field"], each["message"]) for each in problem["errors"]]
            return ServiceError(str(problem["detail"]), status, at_fault)
        if reply.has_redirect_location:  # not followed, since a POST would turn into a GET
            cause = f"it points to {reply.headers['Location']}, so check the URL"
        elif reply.is_server_error:
            cause = "a proxy cannot reach the service"
        else:
            cause = "that is not how blocksale answers, so check the URL"
        return ServiceError(f"{self._name} answered {status}: {cause}", status)


def _address(url: str) -> httpx.URL:
    with suppress(httpx.InvalidURL):
        address = httpx.URL(url.strip())
        if address.scheme in ("http", "https") and address.host and not address.query:
            return address
    raise ServiceError(
        f"Cannot reach {url}: write the URL as http://host:port or https://host/path"
    )


def _id(job: Job | str) -> str:
    return job if isinstance(job, str) else job.id


def _path(job: Job | str) -> str:
    return f"v1/jobs/{quote(_id(job), safe='')}"
