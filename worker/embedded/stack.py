"""The production stack, started for you: a Valkey and a worker, as supervised children."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from redis import RedisError

from worker.embedded.data_folder import occupy
from worker.embedded.valkey_server import LOG_FILE, socket_path, start_valkey
from worker.jobs.claims import Claims
from worker.settings import StartupError
from worker.supervisor import TICK_SECONDS, Process, Supervised, children_deaf_to_ctrl_c, stop


@contextmanager
def embedded_stack(data_dir: Path) -> Iterator[str]:
    """Run the stack, and give the URL of its server. The parts stop in reverse order."""
    with ExitStack() as stack:
        store = stack.enter_context(occupy(data_dir))
        socket = stack.enter_context(socket_path(store))
        url = f"unix://{quote(str(socket))}"

        valkey = Supervised("valkey", lambda: start_valkey(store, socket))
        stack.callback(lambda: stop(valkey.process, patience=3))
        _await_answer(url, valkey.process, store / LOG_FILE)

        worker = Supervised("worker", lambda: _start_worker(url))
        stack.callback(lambda: stop(worker.process, patience=10))

        closing = threading.Event()

        def tend() -> None:
            while not closing.wait(TICK_SECONDS):
                valkey.tend()
                worker.tend()

        tender = threading.Thread(target=tend, daemon=True)
        tender.start()
        stack.callback(tender.join)
        stack.callback(closing.set)
        yield url


def _start_worker(url: str) -> subprocess.Popen[bytes]:
    with children_deaf_to_ctrl_c():
        # -P keeps the current folder, which may have a `worker` of its own, off the import path.
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "worker", str(os.getpid())],
            env={**os.environ, "BLOCKSALE_REDIS_URL": url},
            stdin=subprocess.DEVNULL,
        )


def _await_answer(url: str, valkey: Process, log_file: Path) -> None:
    with Claims(url).redis as client:
        while valkey.poll() is None:
            with suppress(RedisError):
                client.ping()
                return
            time.sleep(0.02)
    raise StartupError(f"The embedded Valkey could not start. The reason is in {log_file}")
