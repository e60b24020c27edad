"""The API's replies: in time for a proxy, private, and counted until their reader has them."""

import asyncio
import time
from collections import Counter
from contextlib import suppress

from fastapi import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from worker.jobs.record import SMALL_BYTES

LONGEST_SECONDS = 55  # nginx and most load balancers give up after 60
_DOWNLOAD_SECONDS = 120
# Browsers and proxies must not store a job, or take its text for a page.
_PRIVATE = [(b"cache-control", b"no-store"), (b"x-content-type-options", b"nosniff")]


def seconds_left(http: Request) -> float:
    """For how much longer this request's reply may be held."""
    return float(http.state.arrived + LONGEST_SECONDS - time.monotonic())


class Replies:
    def __init__(self, app: ASGIApp, unsent_bytes: Counter[str]) -> None:
        self._app = app
        self._unsent_bytes = unsent_bytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not scope.get("path", "").startswith(("/v1/", "/workbench/")):
            await self._app(scope, receive, send)
            return
        scope["state"]["arrived"] = time.monotonic()

        async def send_reply(message: Message) -> None:
            if message["type"] == "http.response.start":
                await send({**message, "headers": [*message["headers"], *_PRIVATE]})
            elif len(message["body"]) <= SMALL_BYTES:
                await send(message)
            else:
                await self._send_in_parts(scope["state"]["owner"], message["body"], send)

        await self._app(scope, receive, send_reply)

    async def _send_in_parts(self, owner: str, body: bytes, send: Send) -> None:
        """The server would buffer a whole body unseen, but it takes parts only as they are read."""
        self._unsent_bytes[owner] += len(body)
        try:
            with suppress(TimeoutError):  # the server then drops the connection
                async with asyncio.timeout(_DOWNLOAD_SECONDS):
                    for start in range(0, len(body), SMALL_BYTES):
                        end = start + SMALL_BYTES
                        part = {"body": body[start:end], "more_body": end < len(body)}
                        await send({"type": "http.response.body", **part})
        finally:
            self._unsent_bytes[owner] -= len(body)
