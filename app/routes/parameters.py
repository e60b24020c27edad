"""Parameters that several routes take."""

from enum import Enum
from typing import Annotated

from fastapi import Depends, Path, Query, Request
from pydantic import BaseModel, ConfigDict, Field

from app.problems import RefusalError
from app.replies import LONGEST_SECONDS
from blocksale.kinds import BASKET, ORDER, Kind, kind_of

JOBS: list[str | Enum] = ["Jobs"]  # the tags of the routes of each kind
BASKETS: list[str | Enum] = ["Baskets"]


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


def kind_at(http: Request) -> Kind:
    return BASKET if http.scope["route"].tags == BASKETS else ORDER


async def _job_id(
    http: Request,
    job_id: Annotated[str, Path(alias="id", description="The `id` that the submit gave.")],
) -> str:
    if (kind := kind_of(job_id)) is not kind_at(http):
        raise RefusalError(404, f"There is no such job here. Try it under /v1/{kind.collection}.")
    return job_id


JobId = Annotated[str, Depends(_job_id)]
