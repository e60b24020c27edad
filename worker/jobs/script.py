"""Every change to a job is a command of one Lua script, which Redis runs atomically.

A command may safely be sent again when its reply was lost.
"""

from importlib.resources import files

import redis

from blocksale.kinds import BASKET
from worker.jobs.record import FORMAT, Record

LEASE_SECONDS = 10
RECONCILE_SECONDS = 1
REDIS_TIMEOUT_SECONDS = 2
ENDED_CHANNEL = "blocksale:ended"
BUCKET_SECONDS = (0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 60, 300, 600, 3600)

_RECORD_FIELDS = [
    name for name in Record.model_fields if not name.startswith(("request", "result"))
]


def _script(flag: str, *parts: str) -> str:
    folder = files("worker.jobs") / "lua"
    return "\n".join(
        [
            f"#!lua flags={flag}",
            f"local FORMAT, LEASE_SECONDS = {FORMAT}, {LEASE_SECONDS}",
            f"local ENDED_CHANNEL, BASKET_PREFIX = '{ENDED_CHANNEL}', '{BASKET.id_prefix}'",
            f"local BUCKET_SECONDS = {{{', '.join(map(repr, BUCKET_SECONDS))}}}",
            f"local RECORD_FIELDS = {{{', '.join(map(repr, _RECORD_FIELDS))}}}",
            *((folder / f"{part}.lua").read_text("utf-8") for part in ("keys", *parts)),
            "return commands[ARGV[1]](unpack(ARGV, 2))",
        ]
    )


# A full server must still take results; `submit` checks for room.
SCRIPT = _script("allow-oom", "queue", "transitions", "gateway", "worker", "reconciler")
# A server answers this one even while it refuses writes.
READING_SCRIPT = _script("no-writes", "reads")

# A connection to a server that has become a replica is as good as dead: a new one finds its heir.
DEAD_CONNECTION = (redis.ConnectionError, redis.ReadOnlyError)
