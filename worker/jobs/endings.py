"""Waking long polls the moment that their job ends, through one subscription for all of them."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Awaitable, Callable
from contextlib import suppress

from worker.jobs.record import Record
from worker.jobs.script import ENDED_CHANNEL
from worker.jobs.store import Store
from worker.jobs.trouble import Trouble

_RECHECK_SECONDS = 0.5  # a broken subscription misses endings, and a frozen Redis says nothing


class Endings:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._latest: deque[str] = deque(maxlen=100)  # a job may end before its wait begins
        self._closing = False

    async def wait(
        self, owner: str, record: Record, seconds: float, abandoned: Callable[[], Awaitable[bool]]
    ) -> Record:
        """The job of a fresh `record`, as soon as it has ended; or as it is after `seconds`, or
        when nobody waits any more."""
        clock = asyncio.get_running_loop().time
        deadline = clock() + seconds
        woken = asyncio.Event()
        if record.id in self._latest:
            woken.set()
        self._waiting[record.id].add(woken)
        try:
            while not (record.ended or self._closing or clock() >= deadline):
                with suppress(TimeoutError):
                    async with asyncio.timeout_at(min(deadline, clock() + _RECHECK_SECONDS)):
                        await woken.wait()
                if not woken.is_set() and await abandoned():
                    break
                woken.clear()
                record = await self._store.read(owner, record.id)
            return record
        finally:
            self._waiting[record.id].discard(woken)
            if not self._waiting[record.id]:
                del self._waiting[record.id]

    async def listen(self) -> None:
        trouble = Trouble("cannot hear of ended jobs, so polls are slower")
        while True:
            with trouble:
                async with self._store.redis.pubsub(ignore_subscribe_messages=True) as channel:
                    await channel.subscribe(ENDED_CHANNEL)
                    async for message in channel.listen():
                        self._latest.append(job_id := message["data"].decode())
                        for woken in self._waiting.get(job_id, ()):
                            woken.set()
            await asyncio.sleep(0.2)

    def close(self) -> None:
        """Have every long poll answer at its next check, so that the gateway can stop."""
        self._closing = True
