"""A worker: a pool of solver processes, one of which is kept free of long jobs."""

import os
import signal
import time
from contextlib import suppress
from functools import partial

from redis import RedisError

from blocksale.solver import compile_kernels
from worker.jobs.claims import Claims
from worker.jobs.lanes import LANES, Lane
from worker.jobs.reconciler import Reconciler
from worker.loading import loading
from worker.logs import log
from worker.settings import Settings
from worker.solver_process import SolverProcess
from worker.supervisor import TICK_SECONDS, Supervised, on_stop_signal, stop


def run_pool(redis_url: str, settings: Settings, parent_pid: int | None = None) -> None:
    """Work until told to stop, or until the process `parent_pid` is no longer the parent."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # the compiler can swallow a KeyboardInterrupt
    claims = Claims(redis_url)
    reconciler = Reconciler(claims)
    reconciler.check_server()
    log.info("loading kernels")
    # Done once, before any fork, so that a solver starts at once. This process has no threads.
    with loading():
        compile_kernels()

    signalled: list[bool] = []
    on_stop_signal(lambda: signalled.append(True))

    def start(lanes: tuple[Lane, ...]) -> SolverProcess:
        solver = SolverProcess(redis_url, settings, lanes)
        solver.start()
        return solver

    def bury(solver: SolverProcess) -> None:
        with suppress(RedisError):  # then its lease lapses instead
            claims.bury(solver.name)

    posts: list[tuple[Lane, ...]] = [("quick",), *[LANES] * settings.workers]
    solvers = [Supervised("solver", partial(start, lanes), bury) for lanes in posts]
    log.info("worker started", solvers=len(solvers))
    try:
        while not signalled and parent_pid in (None, os.getppid()):
            for solver in solvers:
                solver.tend()
            reconciler.run_if_due()
            time.sleep(TICK_SECONDS)
    finally:
        stop(*(solver.process for solver in solvers), patience=5)
    with suppress(RedisError):
        for solver in solvers:
            claims.bury(solver.process.name, stopped=True)
    log.info("worker stopped")
