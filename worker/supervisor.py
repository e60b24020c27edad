"""Keeping child processes alive, and stopping them."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, Protocol, TypeVar

from worker.logs import log

TICK_SECONDS = 0.1
_RESTART_SECONDS = 1  # the least time between two starts of one child


class Process(Protocol):
    def poll(self) -> int | None: ...
    def terminate(self) -> None: ...
    def kill(self) -> None: ...


P = TypeVar("P", bound=Process)


class Supervised(Generic[P]):
    """A child process that is started again when it ends."""

    def __init__(
        self, name: str, start: Callable[[], P], on_exit: Callable[[P], None] = lambda _: None
    ) -> None:
        self._name = name
        self._start = start
        self._on_exit = on_exit
        self._started_at = time.monotonic()
        self.process = start()

    def tend(self) -> None:
        code = self.process.poll()
        if code is None or time.monotonic() < self._started_at + _RESTART_SECONDS:
            return
        log.warning("restarting a child", child=self._name, exit_code=code)
        self._on_exit(self.process)
        self._started_at = time.monotonic()
        try:
            self.process = self._start()
        except OSError as error:
            log.error("cannot start a child", child=self._name, reason=error.strerror)

    @contextmanager
    def tended(self) -> Iterator[None]:
        """Tend the child from a thread, until the block ends."""
        closing = threading.Event()

        def tend() -> None:
            while not closing.wait(TICK_SECONDS):
                self.tend()

        tender = threading.Thread(target=tend, daemon=True)
        tender.start()
        try:
            yield
        finally:
            closing.set()
            tender.join()


def stop(*processes: Process, patience: float) -> None:
    """Ask processes to end, and kill those that have not after `patience` seconds."""
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + patience
    while alive := [process for process in processes if process.poll() is None]:
        if time.monotonic() > deadline:
            for process in alive:
                process.kill()
        time.sleep(0.02)


def on_stop_signal(action: Callable[[], None]) -> None:
    signals = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
        signals.append(signal.SIGHUP)
    for number in signals:
        signal.signal(number, lambda *_: action())


@contextmanager
def children_deaf_to_ctrl_c() -> Iterator[None]:
    """Ctrl-C reaches the whole process group, but children must be stopped in order."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})  # a child inherits this
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
