"""Every change to a job is a command of one Lua script, which Redis runs atomically.

A command may safely be sent again when its reply was lost.
"""

from importlib.resources import files

import redis

from worker.jobs.record import FORMAT

LEASE_SECONDS = 10
RECONCILE_SECONDS = 1
REDIS_TIMEOUT_SECONDS = 2
ENDED_CHANNEL = "blocksale:ended"
BUCKET_SECONDS = (0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 60, 300, 600, 3600)

_PARTS = ("keys", "queue", "transitions", "reads", "gateway", "worker", "reconciler")
SOURCE = "\n".join(
    [
        f"local FORMAT, LEASE_SECONDS = {FORMAT}, {LEASE_SECONDS}",
        f"local ENDED_CHANNEL = '{ENDED_CHANNEL}'",
        f"local BUCKET_SECONDS = {{{', '.join(map(str, BUCKET_SECONDS))}}}",
        *(
            files("worker.jobs").joinpath("lua", f"{part}.lua").read_text("utf-8")
            for part in _PARTS
        ),
        "return commands[ARGV[1]](unpack(ARGV, 2))",
    ]
)
# A full server must still take results; `submit` checks for room.
SCRIPT = f"#!lua flags=allow-oom\n{SOURCE}"
# For the commands of reads.lua, which a server answers even while it refuses writes.
READING_SCRIPT = f"#!lua flags=no-writes\n{SOURCE}"

# A connection to a server that has become a replica is as good as dead: a new one finds its heir.
DEAD_CONNECTION = (redis.ConnectionError, redis.ReadOnlyError)
