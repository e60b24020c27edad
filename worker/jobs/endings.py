"""Waking long polls the moment that their job ends, through one subscription for all of them."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Callable
from contextlib import suppress

from redis import RedisError

from worker.jobs.record import Record
from worker.jobs.script import ENDED_CHANNEL
from worker.jobs.store import Store

_RECHECK_SECONDS = 0.5  # a broken subscription misses endings, and a frozen Redis says nothing


class Endings:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._closing = False

    async def wait(
        self, owner: str, job_id: str, seconds: float, abandoned: Callable[[], Awaitable[bool]]
    ) -> Record:
        """The job as soon as it has ended; or as it is after `seconds`, or when nobody waits."""
        clock = asyncio.get_running_loop().time
        deadline = clock() + seconds
        woken = asyncio.Event()
        self._waiting[job_id].add(woken)
        try:
            while True:
                record = await self._store.read(owner, job_id)
                if record.ended or self._closing or clock() >= deadline:
                    return record
                with suppress(TimeoutError):
                    async with asyncio.timeout_at(min(deadline, clock() + _RECHECK_SECONDS)):
                        await woken.wait()
                woken.clear()
                if await abandoned():
                    return record
        finally:
            self._waiting[job_id].discard(woken)
            if not self._waiting[job_id]:
                del self._waiting[job_id]

    async def listen(self) -> None:
        while True:
            with suppress(RedisError):
                async with self._store.redis.pubsub(ignore_subscribe_messages=True) as channel:
                    await channel.subscribe(ENDED_CHANNEL)
                    async for message in channel.listen():
                        for woken in self._waiting.get(message["data"].decode(), ()):
                            woken.set()
            await asyncio.sleep(0.2)

    def close(self) -> None:
        """Have every long poll answer at its next check, so that the gateway can stop."""
        self._closing = True
