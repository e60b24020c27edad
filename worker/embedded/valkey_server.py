"""The embedded Valkey: on a private Unix socket, and on disk before it acknowledges a write."""

import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from worker.embedded.data_folder import try_lock
from worker.embedded.valkey_program import ServerProgram
from worker.supervisor import children_deaf_to_ctrl_c

LOG_FILE = "valkey.log"
_PID_FILE = "valkey.pid"
_LONGEST_SOCKET_PATH = 100  # bytes; the kernel's limit is 104 on macOS and 108 on Linux


@contextmanager
def socket_path(store: Path) -> Iterator[Path]:
    """A socket's place in the store or, if that path would not do, in a private temporary one."""
    path = store / "valkey.sock"
    if len(str(path)) <= _LONGEST_SOCKET_PATH and str(path).isascii():
        yield path
    else:
        with tempfile.TemporaryDirectory(prefix="blocksale-", dir="/tmp") as folder:
            yield Path(folder) / path.name


def start_valkey(program: ServerProgram, store: Path, socket: Path) -> subprocess.Popen[bytes]:
    command = [
        str(program.path),
        *("--port", "0", "--unixsocket", str(socket), "--unixsocketperm", "600"),
        *("--appendonly", "yes", "--appendfsync", "always", "--save", ""),
        *("--aof-use-rdb-preamble", "no"),  # a snapshot would tie the store to this kind of server
        *("--pidfile", _PID_FILE, "--loglevel", "warning"),
    ]
    with (
        sole_writer(store) as lock,
        (store / LOG_FILE).open("ab") as output,
        children_deaf_to_ctrl_c(),
    ):
        return subprocess.Popen(
            command,
            cwd=store,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            pass_fds=[lock.fileno()],
            umask=0o077,
        )


@contextmanager
def sole_writer(store: Path) -> Iterator[IO[bytes]]:
    """A lock that a server inherits, so that two can never write to one store."""
    with (store / "valkey.lock").open("ab") as lock:
        while not try_lock(lock):
            _kill_predecessor(store / _PID_FILE)
            time.sleep(0.05)
        (store / _PID_FILE).unlink(missing_ok=True)
        yield lock


def _kill_predecessor(pid_file: Path) -> None:
    """End the server that a killed `serve` left. All that it acknowledged is on disk."""
    with suppress(FileNotFoundError, ValueError, ProcessLookupError):
        pid = int(pid_file.read_text())
        pid_file.unlink()
        os.kill(pid, signal.SIGKILL)
