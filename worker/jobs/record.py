"""A job as Redis holds it: one hash, which is the truth about that job.

Later releases must open every earlier format; tests/worker/format_*.json hold them. In format 1
the request has its defaults filled in. In format 2 it is as it was sent. In format 3 it may be a
basket, as the id tells. A release that adds a field to a request needs a new format too: an older
worker would fail the job on that field, whereas it leaves a job of a newer format in the queue.
"""

from typing import Any

from pydantic import BaseModel, Json

from blocksale import Progress
from blocksale.kinds import AnyResult, Kind
from blocksale.schema.job import Status

FORMAT = 3
SMALL_BYTES = 64 << 10  # loaded or parsed in a millisecond or two

ENDINGS: tuple[Status, ...] = ("succeeded", "failed", "cancelled")
NO_PROGRESS = Progress(fraction=0, lower_bound=None, upper_bound=None)


class Record(BaseModel):
    """The fields of the hash that the gateway reads. Times are Unix seconds by Redis's clock."""

    id: str
    status: Status
    label: str | None = None
    created_at: float
    started_at: float | None = None
    finished_at: float | None = None
    attempts: int = 0
    error: str | None = None
    progress: Json[Progress] = NO_PROGRESS
    time_limit_cut: bool = True  # by the service; format 1 does not say, so there it may have been
    result: bytes | None = None  # JSON, which the gateway passes on without parsing it
    request_bytes: int = 0
    result_bytes: int = 0  # a result that is not small is left out until it is asked for

    @property
    def ended(self) -> bool:
        return self.status in ENDINGS


def summary_of(result: AnyResult, kind: Kind) -> str:
    left_out: dict[str, Any] = dict.fromkeys(kind.unlisted, True)
    return result.model_dump_json(exclude=left_out | {"frontier": {"__all__": left_out}})
