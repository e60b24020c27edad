"""The production stack, started for you: a Valkey and a worker, as supervised children."""

import os
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import quote

from worker.embedded.data_folder import occupy
from worker.embedded.valkey_program import ServerProgram, valkey_program
from worker.embedded.valkey_server import LOG_FILE, socket_path, start_valkey
from worker.jobs.claims import EVERY_SOLVER, Claims
from worker.jobs.trouble import Trouble
from worker.logs import log
from worker.settings import StartupError
from worker.supervisor import TICK_SECONDS, Process, Supervised, children_deaf_to_ctrl_c, stop

_RELOAD_SECONDS = 10


@contextmanager
def embedded_stack(data_dir: Path) -> Iterator[str]:
    """Run the stack, and give the URL of its server. The parts stop in reverse order."""
    with ExitStack() as stack:
        store = stack.enter_context(occupy(data_dir))
        socket = stack.enter_context(socket_path(store))
        url = f"unix://{quote(str(socket))}"

        program = valkey_program(store)
        valkey = Supervised("valkey", lambda: start_valkey(program, store, socket))
        stack.callback(lambda: stop(valkey.process, patience=3))
        claims = Claims(url)
        stack.callback(claims.redis.close)
        _await_answer(claims, valkey.process, store)
        _tell_of(program)
        # A SIGTERM to the whole group ends the server too. It comes back, to take the jobs back.
        stack.enter_context(valkey.tended())
        stack.callback(_take_jobs_back, claims)

        worker = Supervised("worker", lambda: _start_worker(url))
        stack.callback(lambda: stop(worker.process, patience=10))
        stack.enter_context(worker.tended())
        yield url


def _tell_of(program: ServerProgram) -> None:
    event = f"The store runs on {program.brand} {program.version}"
    if program.from_pip:
        advice = "Put your own valkey-server on the PATH to use that"
        log.warning(f"{event}, a third party's copy from pip. {advice}.", program=str(program.path))
    else:
        log.info(event, program=str(program.path))


def _start_worker(url: str) -> subprocess.Popen[bytes]:
    with children_deaf_to_ctrl_c():
        # -P keeps the current folder, which may have a `worker` of its own, off the import path.
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "worker", str(os.getpid())],
            env={**os.environ, "BLOCKSALE_REDIS_URL": url},
            stdin=subprocess.DEVNULL,
        )


def _await_answer(claims: Claims, valkey: Process, store: Path) -> None:
    trouble = Trouble("waiting for the embedded store")
    while valkey.poll() is None:
        with trouble:
            claims.redis.ping()
            return
        time.sleep(0.02)
    raise StartupError(
        f"The embedded store could not start. The reason is in {store / LOG_FILE}. If that is a "
        "damaged append-only file, run: "
        f"blocksale repair --data-dir {shlex.quote(str(store.parent))}"
    )


def _take_jobs_back(claims: Claims) -> None:
    """Queue what the stopped worker could not hand back, so that it counts as no death."""
    deadline = time.monotonic() + _RELOAD_SECONDS
    trouble = Trouble("cannot hand jobs back")
    while time.monotonic() < deadline:
        with trouble:
            claims.bury(EVERY_SOLVER, stopped=True)
            return
        time.sleep(TICK_SECONDS)
