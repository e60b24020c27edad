"""A job as callers see it."""

from typing import Any

from pydantic import BaseModel, Field, create_model

from blocksale import BasketResult, Result
from blocksale.baskets.result import BasketFrontierPoint
from blocksale.kinds import BASKET, ORDER, Kind
from blocksale.schema.job import Job, JobState
from blocksale.schema.result import FrontierPoint
from worker.jobs.record import Record

__all__ = ["BasketPage", "Job", "JobPage", "job_json", "page_json"]


def _summary(model: type[BaseModel], kind: Kind, **new_types: Any) -> Any:
    fields: dict[str, Any] = {
        name: (new_types.get(name, field.annotation), field)
        for name, field in model.model_fields.items()
        if name not in kind.unlisted
    }
    doc = f"The figures of a `{model.__name__}`, without its schedules."
    return create_model(f"{model.__name__}Summary", __doc__=doc, **fields)


def _page(name: str, kind: Kind, result: type[BaseModel], point: type[BaseModel]) -> Any:
    summary = _summary(result, kind, frontier=list[_summary(point, kind)] | None)  # type: ignore[misc]
    listed = create_model(
        f"Listed{name}",
        __base__=JobState,
        __doc__="A job without its schedules.",
        result=(summary | None, Field(description="The result's figures.")),
    )
    cursor = Field(description="The `cursor` of the next page; null on the last.")
    return create_model(
        f"{name}Page",
        __doc__="A part of the caller's jobs.",
        jobs=(list[listed], Field(description="Newest first.")),
        next_cursor=(int | None, cursor),
    )


JobPage = _page("Job", ORDER, Result, FrontierPoint)
BasketPage = _page("Basket", BASKET, BasketResult, BasketFrontierPoint)


def job_json(record: Record) -> bytes:
    """The stored result is spliced in: parsing it only to write it again would take longest."""
    state = JobState.model_validate(vars(record))
    return b'%s,"result":%s}' % (state.model_dump_json().encode()[:-1], record.result or b"null")


def page_json(records: list[Record], next_cursor: int | None) -> bytes:
    cursor = b"null" if next_cursor is None else b"%d" % next_cursor
    return b'{"jobs":[%s],"next_cursor":%s}' % (b",".join(map(job_json, records)), cursor)
