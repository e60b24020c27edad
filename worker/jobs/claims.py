"""The workers' side of the job store. Every call may raise a RedisError."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from blocksale import Progress
from blocksale.schema.job import Status
from worker.jobs.lanes import Lane
from worker.jobs.script import DEAD_CONNECTION, REDIS_TIMEOUT_SECONDS, SCRIPT
from worker.logs import log, log_rarely

EVERY_SOLVER = "*"


class Claims:
    def __init__(self, url: str) -> None:
        self.redis = redis.Redis.from_url(
            url,
            socket_timeout=REDIS_TIMEOUT_SECONDS,
            socket_connect_timeout=REDIS_TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 0, (*DEAD_CONNECTION, redis.TimeoutError)),
            protocol=2,
        )
        self._script = self.redis.register_script(SCRIPT)

    def probe(self) -> None:
        """Fail unless the server takes writes."""
        self._run("probe")

    def announce(self, solver: str, lanes: Iterable[Lane]) -> None:
        self._run("announce", solver, *lanes)

    def claim(self, job_id: str, solver: str) -> bytes | None:
        """Take the job's lease and get its request, unless the job is not there to be taken."""
        request: bytes | int | None = self._run("claim", job_id, solver)
        if isinstance(request, int):
            log_rarely("a job waits for a newer worker", f"format {request}", job_id=job_id)
            return None
        return request

    def renew(self, job_id: str, solver: str, progress: Progress) -> bool:
        """Extend the lease, and learn whether the job is still wanted of this solver."""
        return bool(self._run("renew", job_id, solver, progress.model_dump_json()))

    def settle(
        self,
        job_id: str,
        solver: str,
        status: Status,
        fields: Mapping[str, str],
        dropped_proofs: int = 0,
    ) -> str | None:
        """End the job, and get its new status; None if this solver no longer holds it.

        A job that stopped as `cancelled`, though its caller did not ask for that, is queued again.
        """
        settled = self._run(
            "settle", job_id, solver, status, dropped_proofs, *chain(*fields.items())
        )
        return settled.decode() if settled else None

    def reconcile(self) -> None:
        """Take back jobs whose lease lapsed, resend lost messages, and unlist expired jobs."""
        _log_taken_back(self._run("reconcile"))

    def bury(self, solver: str, stopped: bool = False) -> None:
        """Take back the job of a solver that is gone. If it was `stopped`, that is no death."""
        _log_taken_back(self._run("bury", solver, int(stopped)))

    def _run(self, *command: str | int) -> Any:
        return self._script(args=command)


def _log_taken_back(jobs: list[list[bytes]]) -> None:
    for job_id, status in jobs:
        log.warning("job lost its worker", job_id=job_id.decode(), status=status.decode())
