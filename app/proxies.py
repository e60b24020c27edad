"""Serving under the path prefix that a proxy names in `X-Forwarded-Prefix`.

The header needs no trust: it changes only the links in its own reply, and only to other paths.
"""

import re
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_PREFIX = re.compile(r"(/[\w.~-]+)*", re.ASCII)


def behind_proxy(app: ASGIApp) -> ASGIApp:
    async def prefixed(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_relative(message: Message) -> None:
            """Starlette's redirect of a trailing slash names the scheme and host seen from here."""
            if message.get("status") == 307:
                headers = MutableHeaders(scope=message)
                target = urlsplit(headers["location"])
                headers["location"] = target._replace(scheme="", netloc="").geturl()
            await send(message)

        if scope["type"] == "http":
            prefix = Headers(scope=scope).get("x-forwarded-prefix", "").rstrip("/")
            if _PREFIX.fullmatch(prefix):
                scope.update(root_path=prefix, path=prefix + scope["path"])
        await app(scope, receive, send_relative)

    return prefixed
