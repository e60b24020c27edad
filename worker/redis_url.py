"""Refusing a Redis URL at the start that would only fail at the first job."""

import os
from typing import Any

from redis import ConnectionPool, RedisError
from redis import asyncio as async_redis
from redis.connection import parse_url

# redis-py passes any other name on as text, to an argument that may expect something else.
_OPTIONS = {
    *("db", "username", "password", "client_name", "protocol", "max_connections"),
    *("socket_timeout", "socket_connect_timeout", "socket_keepalive", "socket_read_size"),
    *("health_check_interval", "retry_on_timeout", "lib_name", "lib_version"),
}
_FROM_ADDRESS = {"host", "port", "path", "connection_class"}
_PATHS = ("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile")
_POSITIVE = ("socket_timeout", "socket_connect_timeout", "socket_read_size")


def check_redis_url(url: str) -> None:
    """Raise a ValueError that never quotes the URL, since that may hold a password."""
    try:
        options: dict[str, Any] = parse_url(url)  # type: ignore[no-untyped-call]
    except ValueError:
        raise ValueError("write it as redis://host:port/db, rediss://... or unix://...") from None
    tls = url.lower().startswith("rediss:")
    for name in options.keys() - _OPTIONS - _FROM_ADDRESS:
        if not name.startswith("ssl"):
            known = name == "decode_responses"  # any other name may be a part of the password
            raise ValueError(f"remove {name if known else 'the unknown option'} from its query")
        if name == "ssl" or not tls:
            raise ValueError("for TLS, start it with rediss:// and leave out ssl=")
    _check_values(options)
    try:
        for pool in (ConnectionPool, async_redis.ConnectionPool):
            pool.from_url(url).make_connection()  # which does not yet connect
    except (TypeError, ValueError, RedisError):
        raise ValueError("an option in its query is misspelt, or has a wrong value") from None


def _check_values(options: dict[str, Any]) -> None:
    if options.get("max_connections") == 1:
        raise ValueError("raise max_connections: a gateway's subscription alone takes one")
    for name in _POSITIVE:
        if not 0 < options.get(name, 1) < 10**9:
            raise ValueError(f"{name} must be over 0, and under a billion")
    for name in _PATHS:
        if name in options and not os.access(options[name], os.R_OK):
            raise ValueError(f"its {name} names nothing that this user can read")
