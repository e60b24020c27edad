"""What the service's Redis user must be allowed, found out before any job depends on it."""

import json

from redis import Redis
from redis.exceptions import NoPermissionError

from worker.jobs.script import ENDED_CHANNEL
from worker.logs import log
from worker.settings import StartupError

ACL_RULES = "~blocksale:* &blocksale:* +@all -@dangerous +info"

# Each command that the script, the gateway or Celery sends, with arguments of the right shape.
COMMANDS = f"""BRPOP KEY 0, DEL KEY, EXISTS KEY, EXPIRE KEY 0, GET KEY, HDEL KEY 0, HGET KEY 0,
HGETALL KEY, HINCRBY KEY 0 0, HINCRBYFLOAT KEY 0 0, HMGET KEY 0, HSET KEY 0 0, HSTRLEN KEY 0, INFO,
LINSERT KEY AFTER 0 0, LPOS KEY 0, LPUSH KEY 0, LREM KEY 0 0, PING, PUBLISH {ENDED_CHANNEL} 0,
RPUSH KEY 0, SET KEY 0, SUBSCRIBE {ENDED_CHANNEL}, TIME, ZADD KEY 0 0, ZCARD KEY, ZCOUNT KEY 0 0,
ZRANGE KEY 0 0, ZRANGEBYSCORE KEY 0 0, ZREM KEY 0, ZREMRANGEBYSCORE KEY 0 0,
ZREVRANGEBYSCORE KEY 0 0, ZSCORE KEY 0""".replace("KEY", "blocksale:*").split(",")

_REFUSED = """#!lua flags=no-writes
local refused = {}
for _, command in ipairs(cjson.decode(ARGV[1])) do
  if not redis.acl_check_cmd(unpack(command)) then
    table.insert(refused, command[1])
  end
end
return refused"""


def check_rights(client: Redis) -> None:
    """Raise a StartupError if jobs would break, or a RedisError if the server is away."""
    commands = json.dumps([command.split() for command in COMMANDS])
    advice = f"Give it the ACL rules {ACL_RULES}"
    try:
        refused = [name.decode() for name in client.register_script(_REFUSED)(args=[commands])]
    except NoPermissionError as error:
        raise StartupError(f"The Redis user lacks a right: {error}. {advice}") from None
    if refused == ["INFO"]:
        log.warning(
            "The Redis user may not run INFO, so BLOCKSALE_MAX_STORE_MB has no effect, "
            f"and after a failover a job may be read from a replica. {advice}"
        )
    elif refused:
        raise StartupError(
            f"The Redis user may not run {', '.join(refused)} on this service's keys and channel. "
            + advice
        )
