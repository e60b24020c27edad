"""A job as callers see it."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field, create_model

from blocksale import Progress, Result
from worker.jobs.record import PER_STEP_FIELDS, Record, Status

_summary_fields: dict[str, Any] = {
    name: (field.annotation, field)
    for name, field in Result.model_fields.items()
    if name not in PER_STEP_FIELDS
}
ResultSummary = create_model(
    "ResultSummary", __doc__="A result without its schedule and benchmarks.", **_summary_fields
)


class _JobState(BaseModel):
    id: str = Field(description="The job's name in routes. It cannot be guessed.")
    status: Status = Field(description="`succeeded`, `failed` and `cancelled` are final.")
    label: str | None = Field(description="The request's label.")
    created_at: datetime = Field(description="When it was accepted, in UTC.")
    started_at: datetime | None = Field(description="When its latest attempt began, in UTC.")
    finished_at: datetime | None = Field(description="When it reached a final status, in UTC.")
    attempts: int = Field(description="How often a worker has started it; over 1 after a restart.")
    progress: Progress = Field(description="How far it has come, with bounds that already hold.")
    error: str | None = Field(description="Why it failed, for a person.")


class Job(_JobState):
    """A request's way through the queue, and its result."""

    result: Result | None = Field(
        description="Set once the job has succeeded, or was cancelled while it ran."
    )


class ListedJob(_JobState):
    """A job without its schedules."""

    result: ResultSummary | None = Field(description="The result's figures.")


class JobPage(BaseModel):
    """A part of the caller's jobs."""

    jobs: list[ListedJob] = Field(description="Newest first.")
    next_cursor: int | None = Field(description="The `cursor` of the next page; null on the last.")


def job_json(record: Record) -> bytes:
    """The stored result is spliced in: parsing it only to write it again would take longest."""
    state = _JobState.model_validate(vars(record))
    return b'%s,"result":%s}' % (state.model_dump_json().encode()[:-1], record.result or b"null")


def page_json(records: list[Record], next_cursor: int | None) -> bytes:
    cursor = b"null" if next_cursor is None else b"%d" % next_cursor
    return b'{"jobs":[%s],"next_cursor":%s}' % (b",".join(map(job_json, records)), cursor)
