"""A job as callers see it."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from blocksale.schema.result import Progress, Result

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class JobState(BaseModel):
    id: str = Field(description="The job's name in routes. It cannot be guessed.")
    status: Status = Field(description="`succeeded`, `failed` and `cancelled` are final.")
    label: str | None = Field(description="The request's label.")
    created_at: datetime = Field(description="When it was accepted, in UTC.")
    started_at: datetime | None = Field(description="When its latest attempt began, in UTC.")
    finished_at: datetime | None = Field(description="When it reached a final status, in UTC.")
    attempts: int = Field(description="How often a worker has started it; over 1 after a restart.")
    progress: Progress = Field(description="How far it has come, with bounds that already hold.")
    error: str | None = Field(description="Why it failed, for a person.")


class Job(JobState):
    """A request's way through the queue, and its result."""

    result: Result | None = Field(
        description="Set once the job has succeeded, or was cancelled while it ran."
    )
