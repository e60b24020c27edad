"""Limits on what a connection can cost before any route, or any key, is looked at.

Uvicorn's httptools protocol has none, and its h11 protocol is slower and has no deadline. This
module builds on the former's internals, so pyproject.toml pins uvicorn and httptools closely.
"""

import asyncio
import resource
from contextlib import suppress
from functools import cache
from typing import Any, NoReturn

from httptools import HttpParserError, HttpParserUpgrade, HttpRequestParser
from uvicorn.protocols.http.httptools_impl import STATUS_LINE, HttpToolsProtocol

from app.problems import RefusalError
from worker.jobs.store import CONNECTIONS
from worker.logs import log, log_rarely

HEAD_SECONDS = 10
_MOST_HEAD_BYTES = 64 << 10
_MOST_HEADERS = 200
_MOST_PIPELINED = 100
_LINGER_SECONDS = 1
_OTHER_FILES = CONNECTIONS + 64
_FEW_CONNECTIONS = 2000
_MOST_FILES = 1 << 16

_TOO_LARGE = RefusalError(
    431, f"The headers are over {_MOST_HEAD_BYTES >> 10} KB or {_MOST_HEADERS} lines: send fewer."
)
_TOO_SLOW = RefusalError(408, "The headers did not arrive in time: send the request again.")
_CROWDED = RefusalError(503, "The gateway has as many connections as it can hold. Try again soon.")
_UNREADABLE = RefusalError(400, "This is not an HTTP request. The gateway speaks plain HTTP/1.1.")


@cache
def most_connections() -> int:
    """Raise the limit on open files as far as is allowed, and say what that leaves for callers."""
    files, allowed = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST_FILES if allowed == resource.RLIM_INFINITY else min(allowed, _MOST_FILES)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(files, wanted), allowed))
        files = max(files, wanted)
    connections = max(files - _OTHER_FILES, files // 2)
    if connections < _FEW_CONNECTIONS:
        log.warning(
            f"The limit of {files} open files leaves room for {connections} connections, long "
            "polls included. More get a 503. Raise it with ulimit -n, or LimitNOFILE in systemd."
        )
    return connections


class BoundedProtocol(HttpToolsProtocol):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._refusal = _UNREADABLE
        self._refused = self._in_head = False
        self._head_bytes = 0
        self._unparsed_bytes = 0  # the parser keeps an unfinished line to itself
        self._timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._start_timer()
        if len(self.connections) > most_connections():
            log_rarely("answered 503", cause="OpenFileLimit", connections=most_connections())
            self._refuse(_CROWDED)

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_timer()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self._refused:
            if self._refusal is _CROWDED:
                self.transport.close()  # its request has been read, and its file is needed
            return
        self._unparsed_bytes += len(data)
        self._unset_keepalive_if_required()
        self._parse(data)
        if self._unparsed_bytes > _MOST_HEAD_BYTES:
            self._refuse(_TOO_LARGE)
        elif self.cycle is None or self.cycle.response_complete:
            self._start_timer()

    def on_message_begin(self) -> None:
        super().on_message_begin()
        self._in_head, self._head_bytes = True, 0

    def on_url(self, url: bytes) -> None:
        self._count(len(url))
        super().on_url(url)

    def on_header(self, name: bytes, value: bytes) -> None:
        self._count(len(name) + len(value))
        super().on_header(name, value)

    def on_headers_complete(self) -> None:
        if self.parser.should_upgrade():
            if self.parser.get_method() == b"CONNECT":  # which upgrades with no header to leave out
                self._stop_parsing(_UNREADABLE)
            return
        if len(self.pipeline) >= _MOST_PIPELINED:
            self._stop_parsing(RefusalError(429, "Too many requests were sent ahead of replies."))
        self._in_head = False
        self._note_progress()
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._note_progress()
        super().on_body(body)

    def on_message_complete(self) -> None:
        if not self.parser.should_upgrade():
            super().on_message_complete()

    def _parse(self, data: bytes) -> None:
        """Java and curl offer to upgrade to HTTP/2, and httptools skips the body of such a request.

        So the offer is declined: a new parser reads the request again, without it.
        """
        while True:
            try:
                self.parser.feed_data(data)
                return
            except HttpParserUpgrade as offer:
                data = self._head_without_offer() + data[offer.args[0] :]
                self.parser = HttpRequestParser(self)
                self.parser.set_dangerous_leniencies(lenient_data_after_close=True)  # as uvicorn's
            except HttpParserError:  # from `_stop_parsing` too
                self._refuse(self._refusal)
                return

    def _head_without_offer(self) -> bytes:
        version = self.parser.get_http_version().encode()
        start = b"%s %s HTTP/%s" % (self.parser.get_method(), self.url, version)
        lines = [b"%s: %s" % header for header in self.headers if header[0] != b"upgrade"]
        return b"\r\n".join([start, *lines, b"\r\n"])

    def _count(self, size: int) -> None:
        self._head_bytes += size
        if self._head_bytes > _MOST_HEAD_BYTES or len(self.headers) >= _MOST_HEADERS:
            self._stop_parsing(_TOO_LARGE)

    def _stop_parsing(self, refusal: RefusalError) -> NoReturn:
        self._refusal = refusal
        raise OverflowError

    def _note_progress(self) -> None:
        self._unparsed_bytes = 0
        self._stop_timer()

    def _start_timer(self) -> None:
        self._timer = self._timer or self.loop.call_later(HEAD_SECONDS, self._time_out)

    def _stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _time_out(self) -> None:
        if self._in_head:
            self._refuse(_TOO_SLOW)
        else:
            self.transport.close()

    def _refuse(self, refusal: RefusalError) -> None:
        if self._refused or self.transport.is_closing():
            return
        self._refused, self._refusal = True, refusal
        if self.cycle and not self.cycle.response_complete:
            self.transport.abort()  # an answer now would pass for that of an earlier request
            return
        reply = refusal.response()
        lines = [b"%s: %s\r\n" % header for header in reply.raw_headers]
        head = [STATUS_LINE[refusal.status], *lines, b"connection: close\r\n\r\n"]
        self.transport.write(b"".join([*head, reply.body]))
        # Closing with input unread would reset the connection, and the caller would see no answer.
        self.transport.write_eof()
        self.loop.call_later(_LINGER_SECONDS, self.transport.abort)
