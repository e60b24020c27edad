"""A solver process: a Celery worker that solves one job at a time, in its own main thread.

Celery's solo pool asks for the next message only when the last is done, and at once. So no job
waits behind a busy process, and none pays for a hop to a pool child.
"""

import logging
import os
import signal
import threading
import time
from contextlib import nullcontext
from multiprocessing.context import ForkProcess

from celery.utils import imports as celery_imports
from celery.worker import state as celery_state

from worker.attempt import Attempt, persist
from worker.celery_app import celery_app
from worker.jobs.claims import Claims
from worker.jobs.lanes import Lane
from worker.jobs.trouble import Trouble
from worker.settings import Settings
from worker.supervisor import on_stop_signal

_ANNOUNCE_SECONDS = 1


class SolverProcess(ForkProcess):
    def __init__(self, redis_url: str, settings: Settings, lanes: tuple[Lane, ...]) -> None:
        super().__init__(name=os.urandom(8).hex())
        self._redis_url = redis_url
        self._memory_mb = settings.solver_memory_mb
        self._lanes = lanes
        self._pool_pid = os.getpid()
        self._busy = False
        self._stopping = False

    def poll(self) -> int | None:
        return self.exitcode

    def run(self) -> None:
        on_stop_signal(self._stop)
        _isolate_celery()
        self._claims = Claims(self._redis_url)
        threading.Thread(target=self._stop_with_pool, daemon=True).start()
        persist(self._claims.probe)
        celery_app(self._redis_url, self._lanes, self._run_job).WorkController(
            hostname=self.name,
            pool_cls="solo",
            concurrency=1,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
            ready_callback=lambda _: threading.Thread(target=self._announce, daemon=True).start(),
        ).start()

    def _run_job(self, job_id: str) -> None:
        self._busy = True
        try:
            Attempt(self._claims, job_id, self.name).run(self._memory_mb, lambda: self._stopping)
        finally:
            self._busy = False

    def _stop(self) -> None:
        if not self._busy:
            os._exit(0)  # nothing to hand back, and Celery would first sit out its blocking read
        self._stopping = True
        celery_state.should_stop = 0  # type: ignore[assignment]  # the exit code

    def _announce(self) -> None:
        trouble = Trouble("a solver cannot announce itself")
        while not self._stopping:
            with trouble:
                self._claims.announce(self.name, self._lanes)
            time.sleep(_ANNOUNCE_SECONDS)

    def _stop_with_pool(self) -> None:
        while os.getppid() == self._pool_pid:
            time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(10)
        os._exit(1)  # Redis is away, and no pool is left to end this process


def _isolate_celery() -> None:
    """Celery imports from the current folder, and lets CELERY_* variables override its settings."""
    # Leaving that folder instead would break every relative path in the settings.
    celery_imports.cwd_in_path = nullcontext  # type: ignore[assignment]
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    # It calls the planned exit on a lost connection critical. The reconciler reports the outage.
    logging.getLogger("celery.worker.consumer.consumer").addFilter(
        lambda record: "has been disabled" not in record.getMessage()
    )
