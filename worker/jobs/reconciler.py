"""The reconciler's rounds. Each gateway and each worker makes them, so any survivor will do."""

import time

from redis import RedisError

from worker.jobs.claims import Claims
from worker.jobs.script import RECONCILE_SECONDS
from worker.logs import log


class Reconciler:
    def __init__(self, claims: Claims) -> None:
        self._claims = claims
        self._due = 0.0
        self._reachable = True

    def run_if_due(self) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + RECONCILE_SECONDS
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
