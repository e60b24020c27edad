"""The reconciler's rounds. Each gateway and each worker makes them, so any survivor will do."""

import time
from contextlib import suppress

from redis import RedisError

from worker.jobs.claims import Claims
from worker.jobs.rights import check_rights
from worker.jobs.script import RECONCILE_SECONDS
from worker.logs import log
from worker.settings import StartupError


class Reconciler:
    def __init__(self, claims: Claims) -> None:
        self._claims = claims
        self._due = 0.0
        self._reachable = True
        self._rights_known = False

    def check_rights(self) -> None:
        """Raise a StartupError if the user lacks some. A server that is away is asked later."""
        with suppress(RedisError):
            check_rights(self._claims.redis)
            self._rights_known = True

    def run_if_due(self) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + RECONCILE_SECONDS
        try:
            if not self._rights_known:
                self.check_rights()
        except StartupError as error:
            self._rights_known = True
            log.error(str(error))
        try:
            self._claims.reconcile()
        except RedisError as error:
            if self._reachable:
                log.error("redis is unavailable", reason=str(error))  # no job's data was sent
            self._reachable = False
        else:
            if not self._reachable:
                log.info("redis is back")
            self._reachable = True
