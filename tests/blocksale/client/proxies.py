"""Proxies on loopback, which pass calls on to one service and nowhere else."""

import threading
from collections import deque
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest

from blocksale import ServiceError

LOSE_THE_REPLY = "lose the reply"


class Proxy(ThreadingHTTPServer):
    """Serves a service under /desk. Each of its `mishaps` befalls one call."""

    def __init__(self, service):
        super().__init__(("127.0.0.1", 0), Relay)
        self.service, self.mishaps = service, deque()
        self.url = f"http://127.0.0.1:{self.server_port}/desk"
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self.shutdown()
        self.server_close()


class Relay(BaseHTTPRequestHandler):
    def relay(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        mishap = self.server.mishaps.popleft() if self.server.mishaps else None
        if isinstance(mishap, tuple):
            return self.answer(*mishap)
        # A forward proxy is sent the whole URL.
        path = urlsplit(self.path)._replace(scheme="", netloc="").geturl()
        if not path.startswith("/desk/"):
            return self.answer(404, b"<h1>Not found</h1>")
        headers = {k: v.encode("latin-1") for k, v in self.headers.items() if k.startswith("Idem")}
        path = path.removeprefix("/desk")
        reply = self.server.service.client.request(
            self.command, path, content=body, headers=headers
        )
        return None if mishap == LOSE_THE_REPLY else self.answer(reply.status_code, reply.content)

    def answer(self, status, content, *headers):
        self.send_response_only(status)
        for header in headers:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_POST = do_CONNECT = relay  # noqa: N815


class SocksRelay(Relay):
    def handle(self):
        self.rfile.read(3)  # version 5, with no login
        self.wfile.write(b"\x05\x00")
        self.rfile.read(10)  # connect to an IPv4 address
        self.wfile.write(b"\x05\x00\x00\x01" + bytes(6))
        super().handle()


def refusal(call, *arguments, **named):
    with pytest.raises(ServiceError) as caught:
        call(*arguments, **named)
    return caught.value
