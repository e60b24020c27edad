"""One attempt at one job: claim it, solve it under a lease, and settle it."""

import threading
import time
from collections.abc import Callable
from typing import TypeVar

from pydantic_core import from_json

from blocksale import Progress
from blocksale.kinds import AnyResult, kind_of
from blocksale.run import INTERNAL_ERROR
from blocksale.schema.job import Status
from worker.jobs.claims import Claims
from worker.jobs.record import NO_PROGRESS, summary_of
from worker.jobs.trouble import Trouble
from worker.logs import log

T = TypeVar("T")

_RENEW_SECONDS = 0.2  # also how soon a cancel is seen, and how fresh progress is


def persist(call: Callable[[], T]) -> T:
    """Repeat a call until Redis takes it, however long that is."""
    trouble = Trouble("a solver is waiting for redis")
    while True:
        with trouble:
            return call()
        time.sleep(_RENEW_SECONDS)


class Attempt:
    def __init__(self, claims: Claims, job_id: str, solver: str) -> None:
        self._claims = claims
        self._job_id = job_id
        self._kind = kind_of(job_id)
        self._solver = solver
        self._progress = NO_PROGRESS
        self._wanted = True
        self._over = threading.Event()

    def run(self, memory_mb: int, shutting_down: Callable[[], bool]) -> None:
        request = persist(lambda: self._claims.claim(self._job_id, self._solver))
        if request is None:
            return
        log.info("job started", job_id=self._job_id, solver=self._solver)
        threading.Thread(target=self._keep_lease, daemon=True).start()
        try:
            result = self._kind.solve(
                from_json(request),
                on_progress=self._note,
                should_stop=lambda: shutting_down() or not self._wanted,
                memory_mb=memory_mb,
            )
        except Exception as error:
            log.error("solver raised", job_id=self._job_id, exc_info=error)
            reason = f"The solver failed with {type(error).__name__}. The worker's log says where."
            self._settle("failed", error=reason)
        else:
            self._settle_with(result)
        finally:
            self._over.set()

    def _note(self, progress: Progress) -> None:
        self._progress = progress

    def _keep_lease(self) -> None:
        trouble = Trouble("a solver cannot renew its lease")
        while not self._over.wait(_RENEW_SECONDS):
            with trouble:
                self._wanted = self._claims.renew(self._job_id, self._solver, self._progress)

    def _settle_with(self, result: AnyResult) -> None:
        stopped = result.stopped_by == "cancel"
        progress = Progress(
            fraction=self._progress.fraction if stopped else 1,
            lower_bound=result.lower_bound,
            upper_bound=result.upper_bound,
        )
        dropped_proofs = sum(note.startswith(INTERNAL_ERROR) for note in result.notes)
        if dropped_proofs:
            log.error("proof dropped", job_id=self._job_id)
        self._settle(
            "cancelled" if stopped else "succeeded",
            dropped_proofs,
            result=result.model_dump_json(),
            summary=summary_of(result, self._kind),
            progress=progress.model_dump_json(),
        )

    def _settle(self, status: Status, dropped_proofs: int = 0, **fields: str) -> None:
        settled = persist(
            lambda: self._claims.settle(self._job_id, self._solver, status, fields, dropped_proofs)
        )
        if settled is None:
            log.info("job was deleted or taken back", job_id=self._job_id)
        elif settled == "queued":
            log.info("job handed back", job_id=self._job_id)
        else:
            log.info("job ended", job_id=self._job_id, status=settled)
