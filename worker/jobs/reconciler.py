"""The reconciler's rounds. Each gateway and each worker makes them, so any survivor will do."""

import time
from contextlib import suppress

from redis import RedisError

from worker.jobs.claims import Claims
from worker.jobs.script import RECONCILE_SECONDS
from worker.jobs.server_check import check_server
from worker.jobs.trouble import Trouble
from worker.logs import log
from worker.settings import StartupError


class Reconciler:
    def __init__(self, claims: Claims) -> None:
        self._claims = claims
        self._due = 0.0
        self._reachable = True
        self._checked = False
        self._trouble = Trouble("redis is still unavailable")

    def check_server(self) -> None:
        """Raise a StartupError if it is unfit for jobs. A server that is away is asked later."""
        with suppress(RedisError):
            check_server(self._claims.redis)
            self._checked = True

    def run_if_due(self) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + RECONCILE_SECONDS
        try:
            if not self._checked:
                self.check_server()
        except StartupError as error:
            self._checked = True
            log.error(str(error))
        with self._trouble:
            self._reconcile()

    def _reconcile(self) -> None:
        was_reachable, self._reachable = self._reachable, False
        try:
            self._claims.reconcile()
        except RedisError as error:
            if was_reachable:
                log.error("redis is unavailable", reason=str(error))  # no job's data was sent
            raise
        self._reachable = True
        if not was_reachable:
            log.info("redis is back")
