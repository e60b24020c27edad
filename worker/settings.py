"""The service's settings, read from BLOCKSALE_* environment variables."""

from typing import Annotated

from pydantic import BeforeValidator, Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from blocksale.model.sizing import DEFAULT_MEMORY_MB
from blocksale.schema.fields import MAX_STEPS
from worker.cores import usable_cores
from worker.redis_url import check_redis_url


class StartupError(Exception):
    """The service cannot start, for a reason that its operator can mend."""


def _split(text: str | list[str]) -> list[str]:
    parts = text.split(",") if isinstance(text, str) else text
    if not (items := [part.strip() for part in parts if part.strip()]) and parts:
        raise ValueError("it lists nothing: fill it in or unset it")
    return items


CommaSeparated = Annotated[list[str], NoDecode, BeforeValidator(_split)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="BLOCKSALE_", env_ignore_empty=True, frozen=True, allow_inf_nan=False
    )

    redis_url: str | None = Field(default=None, repr=False)
    replicas: int = Field(default=0, ge=0)
    api_keys: CommaSeparated = Field(default=[], repr=False)
    allow_no_keys: bool = False
    allowed_hosts: CommaSeparated = []

    workers: int = Field(default_factory=lambda: min(usable_cores(), 4), ge=1, le=256)
    solver_memory_mb: int = Field(default=DEFAULT_MEMORY_MB, ge=16)

    max_body_mb: int = Field(default=16, ge=1, le=256)
    max_steps: int = Field(default=MAX_STEPS, ge=1, le=MAX_STEPS)
    max_time_limit: float = Field(default=3600, gt=0)
    max_queued: int = Field(default=1000, ge=1)
    max_store_mb: int = Field(default=2048, ge=1)
    retention_seconds: int = Field(default=7 * 24 * 3600, ge=1, le=10**9)

    @field_validator("redis_url")
    @classmethod
    def _readable(cls, url: str | None) -> str | None:
        if url is not None:
            check_redis_url(url)
        return url


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        reasons = (f"BLOCKSALE_{str(e['loc'][0]).upper()}: {e['msg']}" for e in error.errors())
        raise StartupError("; ".join(reasons).replace("Value error, ", "")) from None
