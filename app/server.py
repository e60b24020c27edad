"""Running the gateway, with the embedded stack when there is no Redis."""

import ipaddress
import json
import os
import socket
import sys
from contextlib import nullcontext
from pathlib import Path

import uvicorn
from fastapi import FastAPI

from app.connections import BoundedProtocol, most_connections
from app.gateway import create_app
from blocksale.schema.request import EXAMPLE
from worker.embedded.stack import embedded_stack
from worker.logs import log
from worker.settings import Settings, StartupError
from worker.supervisor import on_stop_signal

_NO_KEYS = (
    "BLOCKSALE_API_KEYS is empty or unset, so no key is asked for. Whoever can reach this port, "
    "directly or through a proxy on this machine, can read and delete every job."
)


class _Server(uvicorn.Server):
    def __init__(self, app: FastAPI) -> None:
        config = uvicorn.Config(
            app,
            http=BoundedProtocol,
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            ws="none",
            timeout_keep_alive=75,  # longer than clients and proxies keep theirs
            timeout_graceful_shutdown=5,
        )
        super().__init__(config)
        self._endings = app.state.service.endings

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._endings.close()
        await super().shutdown(sockets)

    def stop(self) -> None:
        self.should_exit = True


def serve(host: str, port: int, data_dir: Path, settings: Settings) -> None:
    on_stop_signal(_exit)
    stack = nullcontext(settings.redis_url) if settings.redis_url else embedded_stack(data_dir)
    with _listen(host, port, settings) as listener, stack as redis_url:
        server = _Server(create_app(redis_url, settings))
        most_connections()
        if not settings.api_keys:
            log.warning(_NO_KEYS)
        # The event loop gives up the interpreter's lock at every read and write, and would wait
        # 5 ms to get it back from a thread that is busy with a large call.
        sys.setswitchinterval(0.0005)
        # Uvicorn repeats the signal when it is done, and that must not cut the clean-up short.
        on_stop_signal(server.stop)
        print(_greeting(listener, settings), flush=True)
        server.run([listener])


def _exit() -> None:
    on_stop_signal(lambda: None)
    raise SystemExit(0)


def _listen(host: str, port: int, settings: Settings) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise StartupError(f"Cannot find the host {host!r}. Give --host an address.") from None
    family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    is_private = ipaddress.ip_address(address[0]).is_loopback
    if not (is_private or settings.api_keys or settings.allow_no_keys):
        raise StartupError(
            f"On {host}, anyone on the network could read every job. Set BLOCKSALE_API_KEYS, "
            "or accept that with BLOCKSALE_ALLOW_NO_KEYS=true."
        )
    try:
        return socket.create_server(address, family=family, backlog=2048)
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise StartupError(
            f"Cannot listen on {host}, port {port}: {reason}. Choose another with --port or --host."
        ) from None


def _greeting(listener: socket.socket, settings: Settings) -> str:
    host, port, *_ = listener.getsockname()
    if ipaddress.ip_address(host).is_unspecified:
        host = "::1" if ":" in host else "127.0.0.1"
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    key = " -H 'Authorization: Bearer YOUR_KEY'" if settings.api_keys else ""
    workers = (
        "Jobs run once `blocksale worker` is started on the same Redis."
        if settings.redis_url
        else "A first start compiles the solver; jobs wait until that is done."
    )
    return (
        f"blocksale is at {url} and its API at {url}/docs\n{workers} Try:\n\n"
        f"  curl '{url}/v1/jobs?wait=30'{key} -d '{json.dumps(EXAMPLE)}'\n"
    )
