"""A job as Redis holds it: one hash, which is the truth about that job.

Later releases must open every earlier format; tests/worker/format_1.json holds this one.
"""

from typing import Literal

from pydantic import BaseModel, Json

from blocksale import Progress, Result

FORMAT = 1

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ENDINGS: tuple[Status, ...] = ("succeeded", "failed", "cancelled")
NO_PROGRESS = Progress(fraction=0, lower_bound=None, upper_bound=None)
PER_STEP_FIELDS = {"schedule", "benchmarks"}  # of a result; a summary leaves them out


class NewerFormatError(Exception):
    """A later release wrote this record."""


class Record(BaseModel):
    """The fields of the hash that a caller may see. Times are Unix seconds by Redis's clock."""

    id: str
    status: Status
    label: str | None = None
    created_at: float
    started_at: float | None = None
    finished_at: float | None = None
    attempts: int = 0
    error: str | None = None
    progress: Json[Progress] = NO_PROGRESS
    result: bytes | None = None  # JSON, which the gateway passes on without parsing it

    @property
    def ended(self) -> bool:
        return self.status in ENDINGS


def summary_of(result: Result) -> str:
    return result.model_dump_json(exclude=PER_STEP_FIELDS)
