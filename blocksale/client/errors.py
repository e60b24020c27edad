"""The client's one exception."""

from collections.abc import Sequence
from dataclasses import dataclass

from blocksale.schema.errors import Fault


@dataclass(eq=False)
class ServiceError(Exception):
    """A refusal, an outage that lasted, or a job that ended with no schedule."""

    detail: str
    status: int | None = None  # HTTP's; None if nothing was refused
    errors: Sequence[Fault] = ()  # each has a `field` and a `message`
    job_id: str | None = None  # once a job is known, so that it can be asked for later
    idempotency_key: str | None = None  # of a submit, which may have taken effect all the same

    def __post_init__(self) -> None:
        self.args = (self.detail,)
