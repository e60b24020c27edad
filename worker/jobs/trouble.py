"""Calls to Redis that are simply made again when they fail, but never fail for long in silence."""

import time

from redis import RedisError

from worker.logs import log_rarely

_LASTING_SECONDS = 2


class Trouble:
    """As `suppress(RedisError)`, but it warns of `event` once the block has failed for a while."""

    def __init__(self, event: str) -> None:
        self._event = event
        self._since: float | None = None

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: object) -> bool:
        if not isinstance(error, RedisError):
            self._since = None
            return False
        self._since = self._since or time.monotonic()
        if time.monotonic() >= self._since + _LASTING_SECONDS:
            # Redis's messages name a command or an address, never a job's data.
            log_rarely(self._event, cause=type(error).__name__, reason=str(error))
        return True
