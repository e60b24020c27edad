"""Getting a job for a reply, without loading a large result out of turn."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import NamedTuple

from fastapi import Request

from app.bodies import work_in
from app.problems import RefusalError
from app.replies import seconds_left
from app.service import service_of
from blocksale.kinds import kind_of
from worker.jobs.record import Record


async def await_job(http: Request, owner: str, record: Record, seconds: float) -> Record:
    """The job with its result, as soon as it has ended; or as it is after `seconds`."""
    service = service_of(http)
    if seconds and not record.ended:
        seconds = min(seconds, seconds_left(http))
        record = await service.endings.wait(owner, record, seconds, http.is_disconnected)
    if record.result is not None or not record.result_bytes:
        return record
    async with service.turns.take(http, record.result_bytes):
        return await service.store.read(owner, record.id, record.result_bytes)


class Plan(NamedTuple):
    """A job's request and result as JSON, and what they count as among the large calls."""

    request: bytes
    result: bytes
    size: int


@asynccontextmanager
async def stored_plan(http: Request, owner: str, job_id: str) -> AsyncIterator[Plan]:
    """The call has its turn until the block ends."""
    service = service_of(http)
    record = await service.store.read(owner, job_id)
    if not record.result_bytes:
        advice = "" if record.ended else " yet: wait for it to end"
        raise RefusalError(409, f"The job's status is {record.status}. It has no schedule{advice}.")
    size = work_in(kind_of(job_id), record.request_bytes + record.result_bytes)
    async with service.turns.take(http, size):
        request = await service.store.request_of(owner, record)
        result = (await service.store.read(owner, job_id, record.result_bytes)).result
        yield Plan(request, result or b"", size)
