"""Refusing a server at the start that could never hold the jobs."""

from contextlib import suppress
from typing import Any

from redis import ConnectionPool, Redis, ResponseError
from redis.exceptions import MasterDownError

from worker.jobs.rights import check_rights
from worker.settings import StartupError

_NEEDED = "It must name one Valkey, or Redis 7 or later, and no cluster or Sentinel."


def check_server(client: Redis) -> None:
    """Raise a StartupError if jobs would break, or a RedisError if the server is away."""
    if unfit := _unfit_kind(client):
        raise StartupError(f"BLOCKSALE_REDIS_URL names {unfit}. {_NEEDED}")
    try:
        check_rights(client)
    except ResponseError as error:
        if isinstance(error, MasterDownError) or str(error).startswith(("BUSY", "MISCONF")):
            raise  # these pass
        raise StartupError(
            f"The server at BLOCKSALE_REDIS_URL answered: {error}. Check the URL. {_NEEDED}"
        ) from None


def _unfit_kind(client: Redis) -> str | None:
    """By HELLO, which every user may send. A proxy may not know it, and then the script decides."""
    pool = client.connection_pool
    # A cluster and a Sentinel can select no other database.
    settings: dict[str, Any] = pool.connection_kwargs | {"db": 0}
    with (
        suppress(ResponseError),
        Redis.from_pool(ConnectionPool(pool.connection_class, **settings)) as greeter,
    ):
        reply = greeter.execute_command("HELLO", settings["protocol"])
        hello = (
            reply if isinstance(reply, dict) else dict(zip(reply[::2], reply[1::2], strict=True))
        )
        version = hello.get(b"version", b"").decode()
        if hello.get(b"mode") == b"cluster":
            return "a node of a cluster"
        if hello.get(b"mode") == b"sentinel":
            return "a Sentinel, in place of an address that follows the primary"
        if version.startswith("6."):  # the first with HELLO
            return f"Redis {version}"
    return None
