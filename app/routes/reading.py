"""Getting a job for a reply, without loading a large result out of turn."""

from fastapi import Request

from app.replies import seconds_left
from app.service import service_of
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
