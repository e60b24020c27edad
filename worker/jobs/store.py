"""The gateway's side of the job store. Every call fails with a RedisError in bounded time."""

import asyncio
import hashlib
import secrets
from collections.abc import Awaitable
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import redis
from pydantic import BaseModel
from redis.asyncio import BlockingConnectionPool, Redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from blocksale import Basket
from blocksale.kinds import BASKET, ORDER, AnyRequest, Kind
from worker.jobs.errors import (
    KeyTakenError,
    NewerFormatError,
    QueueFullError,
    ShareFullError,
    StoreFullError,
    UnknownJobError,
    UnreplicatedError,
)
from worker.jobs.lanes import Lane, lane_of
from worker.jobs.message import message_for
from worker.jobs.record import SMALL_BYTES, Record
from worker.jobs.script import DEAD_CONNECTION, READING_SCRIPT, REDIS_TIMEOUT_SECONDS, SCRIPT
from worker.logs import log
from worker.settings import Settings

T = TypeVar("T")

CONNECTIONS = 64
_SLOWEST_BYTES_A_SECOND = 1 << 20
_REPLICA_MILLISECONDS = 1000


_REFUSALS = {
    b"unknown": UnknownJobError,
    b"newer": NewerFormatError,
    b"key_taken": KeyTakenError,
    b"queue_full": QueueFullError,
    b"share_full": ShareFullError,
    b"store_full": StoreFullError,
}


class Submission(NamedTuple):
    kind: Kind
    lane: Lane
    label: str | None
    body: bytes  # the request's JSON, in one spelling
    time_limit_cut: bool


def submission_of(request: AnyRequest, time_limit_cut: bool = False) -> Submission:
    kind = BASKET if isinstance(request, Basket) else ORDER
    body = request.model_dump_json(exclude_unset=True, exclude_none=True).encode()
    return Submission(kind, lane_of(request), request.label, body, time_limit_cut)


class Census(BaseModel):
    running: int
    queued: dict[Lane, int]
    solvers: dict[Lane, int]
    counts: dict[str, float]


class Store:
    def __init__(self, url: str, settings: Settings) -> None:
        # The one retry replaces a pooled connection that died with an earlier server.
        retry = Retry(NoBackoff(), 1, DEAD_CONNECTION)
        self.redis = Redis.from_pool(
            BlockingConnectionPool.from_url(
                url,
                max_connections=CONNECTIONS,
                timeout=None,
                socket_timeout=None,
                retry=retry,
                protocol=2,
            )
        )
        self._script = self.redis.register_script(SCRIPT)
        self._reading_script = self.redis.register_script(READING_SCRIPT)
        self._settings = settings
        self._shared = len(set(settings.api_keys)) > 1

    async def submit(
        self, owner: str, submission: Submission, idempotency_key: str | None
    ) -> Record:
        """Store and queue a request; or find the job that has this key and this very JSON."""
        kind, lane, label, body, time_limit_cut = submission
        job_id = kind.id_prefix + secrets.token_hex(16)
        idempotency = fingerprint = ""
        if idempotency_key is not None:
            idempotency = _digest(owner, idempotency_key)
            fingerprint = hashlib.sha256(body).hexdigest()
        outcome, value = await self._change(
            *("submit", job_id, owner, lane, message_for(job_id, lane), idempotency, fingerprint),
            *(self._settings.max_queued, int(self._shared), self._settings.max_store_mb << 20),
            *("request", body, "time_limit_cut", int(time_limit_cut)),
            *("retention", self._settings.retention_seconds),
            *(() if label is None else ("label", label)),
            size=len(body),
        )
        if outcome == b"repeated":
            return await self.read(owner, value.decode())
        log.info("job queued", job_id=job_id, lane=lane)
        return Record(id=job_id, status="queued", label=label, created_at=float(value))

    async def await_replicas(self, job_id: str) -> None:
        """Fail unless as many replicas as the settings ask for hold the job."""
        if not (wanted := self._settings.replicas):
            return
        pipeline = self.redis.pipeline(transaction=False)
        pipeline.hincrby("blocksale:counts", "confirmed")  # WAIT covers its connection's last write
        pipeline.exists(f"blocksale:job:{job_id}")
        pipeline.wait(wanted, _REPLICA_MILLISECONDS)
        _, exists, holders = await _in_time(pipeline.execute())
        if not exists or holders < wanted:
            raise UnreplicatedError(f"{holders if exists else 0} of {wanted} replicas hold the job")

    async def find(self, owner: str, idempotency_key: str) -> Record | None:
        job_id = await self._ask("find", _digest(owner, idempotency_key))
        return await self.read(owner, job_id.decode()) if job_id else None

    async def read(self, owner: str, job_id: str, largest: int = SMALL_BYTES) -> Record:
        """The record, with its result unless that is over `largest` bytes."""
        return _record(*await self._ask("read", job_id, owner, "result", largest, size=largest))

    async def request_of(self, owner: str, record: Record) -> bytes:
        size = record.request_bytes
        _, request = await self._ask("read", record.id, owner, "request", size, size=size)
        return bytes(request)

    async def page(
        self, owner: str, limit: int, before: int | None, kind: Kind = ORDER
    ) -> tuple[list[Record], int | None]:
        """The newest records before a place, with summaries for results; and the next place."""
        newest = "+inf" if before is None else f"({before}"
        rows, end = await self._ask("page", owner, kind.id_prefix, limit, newest)
        return [_record(*row) for row in rows], int(float(end)) if end else None

    async def cancel(self, owner: str, job_id: str) -> None:
        await self._change("cancel", job_id, owner)
        log.info("job asked to stop", job_id=job_id)

    async def delete(self, owner: str, job_id: str) -> None:
        await self.read(owner, job_id, largest=0)
        with suppress(UnknownJobError):  # a first try deleted it, and its reply was lost
            await self._change("delete", job_id, owner)
        log.info("job deleted", job_id=job_id)

    async def probe(self) -> None:
        """Fail unless the server takes writes."""
        await self._change("probe")

    async def census(self) -> Census:
        return Census.model_validate_json(await self._ask("census"))

    async def _change(self, *command: str | bytes | int, size: int = 0) -> list[Any]:
        return _accepted(await _in_time(self._script(args=command), size))

    async def _ask(self, *command: str | int, size: int = 0) -> Any:
        return _accepted(await _in_time(self._reading_script(args=command), size))[1]


def _accepted(reply: list[Any]) -> list[Any]:
    if reply[0] in _REFUSALS:
        raise _REFUSALS[reply[0]]
    return reply


def _digest(owner: str, idempotency_key: str) -> str:
    return hashlib.sha256(f"{owner}:{idempotency_key}".encode()).hexdigest()


def _record(fields: bytes, result: bytes | None) -> Record:
    record = Record.model_validate_json(fields)
    record.result = result
    return record


async def _in_time(call: Awaitable[T], size: int = 0) -> T:
    """One deadline for the wait for a connection, the connecting and `size` bytes together."""
    seconds = REDIS_TIMEOUT_SECONDS + size // _SLOWEST_BYTES_A_SECOND
    try:
        async with asyncio.timeout(seconds):
            return await call
    except TimeoutError:
        raise redis.TimeoutError(f"No answer in {seconds} s") from None
