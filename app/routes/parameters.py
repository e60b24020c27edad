"""Parameters that several routes take."""

from typing import Annotated

from fastapi import Path, Query
from pydantic import BaseModel, ConfigDict, Field

from app.replies import LONGEST_SECONDS


class Parameters(BaseModel):
    # As in a body, a misspelt name must never be ignored.
    model_config = ConfigDict(extra="forbid")


class _Waiting(Parameters):
    wait: float = Field(
        0,
        ge=0,
        le=60,
        allow_inf_nan=False,
        description="Seconds to hold the reply for, unless the job ends sooner. "
        f"It is held for at most {LONGEST_SECONDS}, so that no proxy gives up first.",
    )


Waiting = Annotated[_Waiting, Query()]
JobId = Annotated[str, Path(alias="id", description="The `id` that the submit gave.")]
