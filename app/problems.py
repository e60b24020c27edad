"""Every refusal is an RFC 9457 problem document."""

import json
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from redis import RedisError
from starlette.exceptions import HTTPException

from blocksale.files import Preview
from blocksale.schema.errors import Fault, faults
from worker.jobs.errors import (
    KeyTakenError,
    NewerFormatError,
    QueueFullError,
    ShareFullError,
    StoreFullError,
    UnknownJobError,
)
from worker.logs import log_rarely

MEDIA_TYPE = "application/problem+json"
_MOST_FAULTS = 20
_LONGEST_FIELD = 100
_RETRY_AFTER = {"Retry-After": "2"}


class FieldError(BaseModel):
    """One thing to mend."""

    field: str = Field(
        description="Such as `prices[3]` or `options.gap`; empty for the whole body."
    )
    message: str = Field(description="What is wrong and how to mend it, for a person.")


class Problem(BaseModel):
    """Why a request was refused (RFC 9457)."""

    type: str = Field(description="Always `about:blank`: the status tells the kinds apart.")
    title: str = Field(description="The name of the status.")
    status: int = Field(description="The HTTP status.")
    detail: str = Field(description="What went wrong and what to do, for a person.")
    errors: list[FieldError] = Field(
        description="The fields at fault, if any: at most 20, or for a basket those of every order."
    )
    preview: Preview | None = Field(
        None, description="With a refused price file: its top, and what there is to choose from."
    )


class RefusalError(Exception):
    def __init__(
        self,
        status: int,
        detail: str,
        at_fault: Sequence[Fault] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(detail)
        self.status = status
        self.detail = detail
        self.at_fault = at_fault
        self.headers = {**(_RETRY_AFTER if status in (429, 503) else {}), **(headers or {})}

    def response(self, **extensions: Any) -> Response:
        document = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "detail": self.detail,
            "errors": [fault._asdict() for fault in self.at_fault],
        }
        return Response(json.dumps(document | extensions), self.status, self.headers, MEDIA_TYPE)


def invalid(*at_fault: Fault, status: int = 422, list_all: bool = False) -> RefusalError:
    listed = at_fault if list_all else at_fault[:_MOST_FAULTS]
    shown = [Fault(field[:_LONGEST_FIELD], message) for field, message in listed]
    more = [f"{len(shown) - _MOST_FAULTS:,} more are in errors"] if shown[_MOST_FAULTS:] else []
    return RefusalError(status, "; ".join(map(str, [*shown[:_MOST_FAULTS], *more])), shown)


_REFUSALS: dict[type[Exception], RefusalError] = {
    UnknownJobError: RefusalError(
        404, "There is no such job. It may have expired or been deleted."
    ),
    KeyTakenError: invalid(
        Fault("Idempotency-Key", "This key was used for another request: choose a new key")
    ),
    QueueFullError: RefusalError(429, "The queue is full. Try again soon."),
    ShareFullError: RefusalError(
        429, "Your jobs fill your share of the queue. Try again soon, or cancel some."
    ),
    StoreFullError: RefusalError(429, "The job store is full. Delete some jobs, then try again."),
    NewerFormatError: RefusalError(503, "A newer release wrote this job. Upgrade this gateway."),
    RedisError: RefusalError(
        503,
        "The job store is not answering. Try again soon. A submit may yet take effect: "
        "repeat it with the same Idempotency-Key to get one job.",
    ),
    Exception: RefusalError(500, "The gateway failed. Its log says where."),
}


def _refusal_of(error: Exception) -> RefusalError:
    if isinstance(error, RefusalError):
        return error
    if isinstance(error, HTTPException):
        detail = f"{error.detail}. The routes are listed at /docs."
        return RefusalError(error.status_code, detail, headers=error.headers)
    if isinstance(error, RequestValidationError):
        # Each location starts with "query", "header" or "path".
        return invalid(*faults({**each, "loc": each["loc"][1:]} for each in error.errors()))
    return next(refusal for kind, refusal in _REFUSALS.items() if isinstance(error, kind))


def answer_errors_with_problems(app: FastAPI) -> None:
    async def answer(_: Request, error: Exception) -> Response:
        refusal = _refusal_of(error)
        if refusal.status == 503:
            # Redis's own messages name a command or an address, never a job's data.
            reason = str(error) or refusal.detail
            log_rarely("answered 503", cause=type(error).__name__, reason=reason)
        return refusal.response()

    for kind in (RefusalError, HTTPException, RequestValidationError, *_REFUSALS):
        app.add_exception_handler(kind, answer)


_MEANINGS = {
    400: "The body is not readable.",
    401: "The service has API keys, and the request bears none of them.",
    403: "The service has no keys, and the request came from another site or host name.",
    404: "The job is unknown, expired, deleted or another key's.",
    408: "The body did not arrive in time.",
    409: "The job has no schedule.",
    413: "The body is too large.",
    422: "A field or parameter is wrong; `errors` names it.",
    429: "The service is full. Try again after `Retry-After` seconds.",
    503: "The service cannot do this now. Try again after `Retry-After` seconds.",
}


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """A route's refusals, for the schema."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}
