"""The gateway's side of the job store. Every call fails with a RedisError in bounded time."""

import asyncio
import hashlib
import secrets
from collections.abc import Awaitable
from typing import Any, TypeVar

import redis
from pydantic import BaseModel
from redis.asyncio import BlockingConnectionPool, Redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from blocksale import Request
from worker.jobs.lanes import Lane, lane_of
from worker.jobs.message import message_for
from worker.jobs.record import FORMAT, NewerFormatError, Record
from worker.jobs.script import REDIS_TIMEOUT_SECONDS, SCRIPT
from worker.logs import log
from worker.settings import Settings

T = TypeVar("T")

_FIELDS = [name for name in Record.model_fields if name != "result"]


class UnknownJobError(Exception):
    """The job never was, has expired, was deleted, or is another owner's."""


class KeyReusedError(Exception):
    """The idempotency key stands for another request."""


class QueueFullError(Exception):
    """The job's lane holds as many jobs as it may."""


class StoreFullError(Exception):
    """Redis holds as many bytes as it may."""


_REFUSALS = {
    b"key_reused": KeyReusedError,
    b"queue_full": QueueFullError,
    b"store_full": StoreFullError,
}


class Census(BaseModel):
    running: int
    queued: dict[Lane, int]
    solvers: dict[Lane, int]
    counts: dict[str, float]


class Store:
    def __init__(self, url: str, settings: Settings) -> None:
        # The one retry replaces a pooled connection that died with an earlier server.
        retry = Retry(NoBackoff(), 1, (redis.ConnectionError,))
        self.redis = Redis.from_pool(
            BlockingConnectionPool.from_url(
                url, max_connections=64, timeout=None, socket_timeout=None, retry=retry, protocol=2
            )
        )
        self._script = self.redis.register_script(SCRIPT)
        self._settings = settings

    async def submit(
        self, owner: str, request: Request, body: bytes, idempotency_key: str | None
    ) -> Record:
        """Store and queue a request, whose JSON is `body`; or find the job that the key names."""
        job_id, lane = secrets.token_hex(16), lane_of(request)
        idempotency = fingerprint = ""
        if idempotency_key is not None:
            idempotency = hashlib.sha256(f"{owner}:{idempotency_key}".encode()).hexdigest()
            fingerprint = hashlib.sha256(body).hexdigest()
        outcome, value = await self._run(
            *("submit", job_id, owner, lane, message_for(job_id, lane), idempotency, fingerprint),
            *(self._settings.max_queued, self._settings.max_store_mb << 20),
            *("request", body, "retention", self._settings.retention_seconds),
            *(() if request.label is None else ("label", request.label)),
        )
        if outcome in _REFUSALS:
            raise _REFUSALS[outcome]
        if outcome == b"repeated":
            return await self.read(owner, value.decode())
        log.info("job queued", job_id=job_id, lane=lane, method=request.method)
        return Record(id=job_id, status="queued", label=request.label, created_at=float(value))

    async def read(self, owner: str, job_id: str) -> Record:
        return _record(await self._fields(owner, job_id, *_FIELDS, "result"))

    async def request_of(self, owner: str, job_id: str) -> bytes:
        (request,) = await self._fields(owner, job_id, "request")
        return bytes(request)

    async def page(
        self, owner: str, limit: int, before: int | None
    ) -> tuple[list[Record], int | None]:
        """The newest records before a place, with summaries for results; and the next place."""
        newest = "+inf" if before is None else f"({before}"
        places: Any = await _in_time(
            self.redis.zrevrangebyscore(
                f"blocksale:jobs:{owner}", newest, 0, start=0, num=limit + 1, withscores=True
            )
        )
        pipeline = self.redis.pipeline(transaction=False)
        for job_id, _ in places[:limit]:
            pipeline.hmget(_job_key(job_id.decode()), ["format", *_FIELDS, "summary"])
        rows = await _in_time(pipeline.execute())
        records = [_record(row[1:]) for row in rows if row[0] and int(row[0]) <= FORMAT]
        return records, int(places[limit - 1][1]) if len(places) > limit else None

    async def cancel(self, owner: str, job_id: str) -> None:
        if not await self._run("cancel", job_id, owner):
            raise UnknownJobError
        log.info("job asked to stop", job_id=job_id)

    async def delete(self, owner: str, job_id: str) -> None:
        if not await self._run("delete", job_id, owner):
            raise UnknownJobError
        log.info("job deleted", job_id=job_id)

    async def census(self) -> Census:
        return Census.model_validate_json(await self._run("census"))

    async def _fields(self, owner: str, job_id: str, *names: str) -> list[Any]:
        row: Any = await _in_time(self.redis.hmget(_job_key(job_id), ["owner", "format", *names]))
        if row[0] != owner.encode():
            raise UnknownJobError
        if int(row[1]) > FORMAT:
            raise NewerFormatError
        return list(row[2:])

    async def _run(self, *command: str | bytes | int) -> Any:
        return await _in_time(self._script(args=command))


def _job_key(job_id: str) -> str:
    return f"blocksale:job:{job_id}"


def _record(values: list[Any]) -> Record:
    *texts, result = values
    fields = {
        name: text.decode() for name, text in zip(_FIELDS, texts, strict=True) if text is not None
    }
    return Record.model_validate({**fields, "result": result})


async def _in_time(call: Awaitable[T]) -> T:
    """One deadline for the wait for a connection, the connecting and the reply together."""
    try:
        async with asyncio.timeout(REDIS_TIMEOUT_SECONDS):
            return await call
    except TimeoutError:
        raise redis.TimeoutError from None
