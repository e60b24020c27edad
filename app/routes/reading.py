"""Getting a job for a reply, without loading a large result out of turn."""

from fastapi import Request

from app.replies import seconds_left
from app.service import service_of
from worker.jobs.record import Record


async def await_job(http: Request, owner: str, job_id: str, seconds: float) -> Record:
    """The job as soon as it has ended, or as it is after `seconds`."""
    seconds = min(seconds, seconds_left(http))
    record = await service_of(http).endings.wait(owner, job_id, seconds, http.is_disconnected)
    return await with_result(http, owner, record)


async def with_result(http: Request, owner: str, record: Record) -> Record:
    if record.result is not None or not record.result_bytes:
        return record
    service = service_of(http)
    async with service.turns.take(http, record.result_bytes):
        return await service.store.read(owner, record.id, record.result_bytes)
