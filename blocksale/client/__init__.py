"""Solving on a service, through its public API."""

import logging
import random
import time
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, Self, cast
from urllib.parse import quote

import httpx
from pydantic import BaseModel, ValidationError

from blocksale.baskets.request import Basket
from blocksale.baskets.result import BasketResult
from blocksale.client.errors import ServiceError
from blocksale.client.failures import failure_of_reply, failure_to_reach
from blocksale.client.route import Route, limit_handshake
from blocksale.kinds import BASKET, ORDER, AnyJob, BasketJob, Kind, kind_of
from blocksale.schema.errors import faults
from blocksale.schema.job import Job
from blocksale.schema.request import Request
from blocksale.schema.result import Progress, Result

__all__ = ["Client", "ServiceError"]

# A reply may be held for up to a minute by `wait`, and as long again for a large call's turn.
_TIMEOUT = httpx.Timeout(130, connect=10)
_LONG_POLL = 30  # under the timeouts of common proxies
_SHORT_POLL = 0.3  # while a caller watches the progress, or may want to stop
_PAUSE = 0.5

_log = logging.getLogger("blocksale")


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
        self._route = Route(url)
        if key and self._route.address.userinfo:
            raise ServiceError(
                "A call can bear the login in the URL or the API key, not both: leave one out"
            )
        self._http = httpx.Client(
            base_url=self._route.address,
            headers={b"Authorization": f"Bearer {key}".encode()} if key else {},
            timeout=_TIMEOUT,
            transport=self._route.transport(),
        )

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
        return cast(Result, self._see_through(job, on_progress, should_stop))

    def solve_basket(
        self,
        basket: Basket | Mapping[str, Any],
        *,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
        idempotency_key: str | None = None,
    ) -> BasketResult:
        """As `solve`, for a basket."""
        job = self.submit_basket(basket, idempotency_key=idempotency_key)
        return cast(BasketResult, self._see_through(job, on_progress, should_stop))

    def submit(
        self, request: Request | Mapping[str, Any], *, idempotency_key: str | None = None
    ) -> Job:
        """Queue a request. The same key and request give the same job, in any process."""
        return cast(Job, self._submit(ORDER, request, idempotency_key))

    def submit_basket(
        self, basket: Basket | Mapping[str, Any], *, idempotency_key: str | None = None
    ) -> BasketJob:
        """As `submit`. `wait`, `job` and `cancel` take its job, or that job's id, as any other."""
        return cast(BasketJob, self._submit(BASKET, basket, idempotency_key))

    # What these four give depends on the kind of the job, which the type of an id cannot tell.

    def wait(
        self,
        job: AnyJob | str,
        *,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> Any:
        """A job's result. Once `should_stop` is true, that is its best schedule so far."""
        poll = _SHORT_POLL if on_progress or should_stop else _LONG_POLL
        state: AnyJob = self.job(job) if isinstance(job, str) else job
        while state.finished_at is None:
            if on_progress:
                on_progress(state.progress)
            state = self.cancel(job) if should_stop and should_stop() else self.job(job, wait=poll)
        if state.result is None:
            cause = state.error or "The job was cancelled before it had a schedule"
            raise ServiceError(cause, job_id=state.id)
        return state.result

    def job(self, job: AnyJob | str, *, wait: float = 0) -> Any:
        """A job as it is now, or after `wait` seconds (at most 60) if it has not ended by then."""
        return self._ask_about(job, "GET", params={"wait": wait})

    def cancel(self, job: AnyJob | str) -> Any:
        """Stop a job. A running one keeps its best schedule, with bounds that hold."""
        return self._ask_about(job, "POST", "/cancel")

    def request(self, job: AnyJob | str) -> Any:
        """The request that a job runs, with its defaults filled in."""
        return self._ask_about(job, "GET", "/request")

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _submit(self, kind: Kind, request: object, idempotency_key: str | None) -> object:
        try:  # here, because the schema is what turns arrays and times into JSON
            body = kind.request.model_validate(request).model_dump_json(exclude_unset=True)
        except ValidationError as error:
            at_fault = faults(error.errors())
            raise ServiceError("; ".join(map(str, at_fault)), 422, at_fault) from None
        key = idempotency_key or str(uuid.uuid4())
        headers = {b"Idempotency-Key": key.encode(), b"Content-Type": b"application/json"}
        try:
            return self._call(
                kind.job, "POST", f"v1/{kind.collection}", content=body, headers=headers
            )
        except ServiceError as error:
            error.idempotency_key = key
            raise

    def _see_through(
        self,
        job: AnyJob,
        on_progress: Callable[[Progress], None] | None,
        should_stop: Callable[[], bool] | None,
    ) -> object:
        try:
            return self.wait(job, on_progress=on_progress, should_stop=should_stop)
        except KeyboardInterrupt:  # the caller never learns the id, so nobody else can stop it
            with suppress(Exception):
                self._http.post(f"{_path(job)}/cancel", timeout=5)
            raise

    def _ask_about(self, job: AnyJob | str, verb: str, action: str = "", **sent: Any) -> Any:
        kind = kind_of(_id(job))
        model = kind.request if action == "/request" else kind.job
        try:
            return self._call(model, verb, _path(job) + action, **sent)
        except ServiceError as error:
            error.job_id = _id(job)
            raise

    def _call(self, model: type[BaseModel], verb: str, path: str, **sent: Any) -> Any:
        deadline = None
        sent["extensions"] = {"trace": partial(limit_handshake, _TIMEOUT.connect)}
        while True:
            try:
                reply = self._http.request(verb, path, **sent)
            except Exception as error:  # httpx lets some through that are not its own, as SOCKS's
                failure = failure_to_reach(error, self._route)
            else:
                with suppress(ValidationError):
                    return model.model_validate_json(reply.content)
                failure = failure_of_reply(reply, self._route)
            if failure.may_pass and deadline is None and self.outage_seconds > 0:
                _log.warning("%s (trying again for %g s)", failure.error, self.outage_seconds)
                deadline = time.monotonic() + self.outage_seconds
            if not failure.may_pass or not deadline or (left := deadline - time.monotonic()) <= 0:
                raise failure.error
            # Unevenly, so that clients which lost the service together do not return together.
            time.sleep(min(max(failure.retry_after, _PAUSE) * random.uniform(1, 1.5), left))


def _id(job: AnyJob | str) -> str:
    return job if isinstance(job, str) else job.id


def _path(job: AnyJob | str) -> str:
    return f"v1/{kind_of(_id(job)).collection}/{quote(_id(job), safe='')}"
