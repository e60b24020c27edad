"""A job as callers see it."""

from typing import Any

from pydantic import BaseModel, Field, create_model

from blocksale import Result
from blocksale.schema.job import Job, JobState
from blocksale.schema.result import FrontierPoint
from worker.jobs.record import PER_STEP_FIELDS, Record

__all__ = ["Job", "JobPage", "job_json", "page_json"]


def _summary(model: type[BaseModel], doc: str, **new_types: Any) -> Any:
    fields: dict[str, Any] = {
        name: (new_types.get(name, field.annotation), field)
        for name, field in model.model_fields.items()
        if name not in PER_STEP_FIELDS
    }
    return create_model(f"{model.__name__}Summary", __doc__=doc, **fields)


_Point = _summary(FrontierPoint, "A point of a frontier, without its schedule.")
ResultSummary = _summary(
    Result,
    "A result without its schedules and benchmarks.",
    frontier=list[_Point] | None,  # type: ignore[valid-type]
)


class ListedJob(JobState):
    """A job without its schedules."""

    result: ResultSummary | None = Field(  # type: ignore[valid-type]
        description="The result's figures."
    )


class JobPage(BaseModel):
    """A part of the caller's jobs."""

    jobs: list[ListedJob] = Field(description="Newest first.")
    next_cursor: int | None = Field(description="The `cursor` of the next page; null on the last.")


def job_json(record: Record) -> bytes:
    """The stored result is spliced in: parsing it only to write it again would take longest."""
    state = JobState.model_validate(vars(record))
    return b'%s,"result":%s}' % (state.model_dump_json().encode()[:-1], record.result or b"null")


def page_json(records: list[Record], next_cursor: int | None) -> bytes:
    cursor = b"null" if next_cursor is None else b"%d" % next_cursor
    return b'{"jobs":[%s],"next_cursor":%s}' % (b",".join(map(job_json, records)), cursor)
