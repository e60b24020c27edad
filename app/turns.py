"""Large calls take turns, so that they need bounded memory and small calls stay ahead of them.

A call takes its turn before it loads anything. Two run at once, of different owners. The owner who
was served longest ago goes next, with their smallest call.
"""

import asyncio
import time
from collections import Counter
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from typing import TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import Request

from app.problems import RefusalError
from app.replies import seconds_left
from worker.jobs.record import SMALL_BYTES

T = TypeVar("T")

_AT_ONCE = 2  # more threads would add memory and no speed: they share the interpreter's lock
_LEAST_PATIENCE_SECONDS = 2
_MOST_UNSENT_BYTES = 64 << 20  # of one owner


async def compute(work: Callable[[], T], size: int) -> T:
    """Do work on `size` bytes, within their turn. A hop to a thread would only slow small work."""
    return work() if size <= SMALL_BYTES else await to_thread.run_sync(work)


@dataclass(eq=False)
class _Call:
    owner: str
    size: int
    admitted: asyncio.Event = field(default_factory=asyncio.Event)


class Turns:
    def __init__(self) -> None:
        self.unsent_bytes: Counter[str] = Counter()
        self._waiting: list[_Call] = []
        self._running: dict[str, _Call] = {}
        self._served_at: dict[str, float] = {}
        self._small_threads = CapacityLimiter(_AT_ONCE)

    async def run(self, http: Request, work: Callable[[], T], size: int) -> T:
        """Do work on `size` bytes in a thread, and in its turn."""
        self._refuse_if_unread(http.state.owner)  # even small work may give a large reply
        async with self.take(http, size):
            threads = self._small_threads if size <= SMALL_BYTES else None
            return await to_thread.run_sync(work, limiter=threads)

    async def run_on_file(self, http: Request, work: Callable[[], T], size: int) -> T:
        """A file always takes a turn, since a small one may unpack to a large one."""
        return await self.run(http, work, SMALL_BYTES + 1 + size)

    @asynccontextmanager
    async def take(self, http: Request, size: int) -> AsyncIterator[None]:
        """Wait for the turn to handle `size` bytes, unless they are few or this call has it."""
        if size <= SMALL_BYTES or "turn" in http.scope:
            yield
            return
        call = http.scope["turn"] = _Call(http.state.owner, size)
        self._waiting.append(call)
        try:
            self._admit()
            with suppress(TimeoutError):
                async with asyncio.timeout(max(seconds_left(http), _LEAST_PATIENCE_SECONDS)):
                    await call.admitted.wait()
            if not call.admitted.is_set() or await http.is_disconnected():
                raise RefusalError(429, "Too many large calls are waiting. Try again soon.")
            self._refuse_if_unread(call.owner)
            yield
        finally:
            del http.scope["turn"]
            if call.admitted.is_set():
                del self._running[call.owner]
                self._admit()
            else:
                self._waiting.remove(call)

    def _refuse_if_unread(self, owner: str) -> None:
        if self.unsent_bytes[owner] > _MOST_UNSENT_BYTES:
            raise RefusalError(429, "Read the large replies that you asked for, then retry.")

    def _admit(self) -> None:
        ready = [call for call in self._waiting if call.owner not in self._running]
        if ready and len(self._running) < _AT_ONCE:
            call = min(ready, key=lambda each: (self._served_at.get(each.owner, 0), each.size))
            self._waiting.remove(call)
            self._running[call.owner] = call
            self._served_at[call.owner] = time.monotonic()
            call.admitted.set()
