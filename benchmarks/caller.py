"""A light HTTP client, for benchmarks that share the machine's cores with the service."""

import json
from collections.abc import Mapping
from http.client import HTTPConnection, HTTPException

from tests.harness import Json, Service


class Caller:
    def __init__(self, service: Service) -> None:
        self._connection = HTTPConnection("127.0.0.1", service.port, timeout=90)

    def call(
        self, path: str, body: bytes | None = None, headers: Mapping[str, str] = {}
    ) -> Json | None:
        """The reply's JSON; None in an outage."""
        try:
            self._connection.request("POST" if body else "GET", path, body, headers)
            reply = self._connection.getresponse()
            content = reply.read()
        except (OSError, HTTPException):
            self._connection.close()
            return None
        if reply.status not in (200, 202, 503):
            raise RuntimeError(f"{path} gave {reply.status}: {content.decode()}")
        return None if reply.status == 503 else json.loads(content)
