"""Why the job store may refuse a call."""

import redis


class NewerFormatError(Exception):
    """A later release wrote this record."""


class UnknownJobError(Exception):
    """The job never was, has expired, was deleted, or is another owner's."""


class KeyTakenError(Exception):
    """The idempotency key stands for a request with other JSON."""


class QueueFullError(Exception):
    """The job's lane holds as many jobs as it may."""


class ShareFullError(Exception):
    """The owner holds as much of the job's lane as one owner may."""


class StoreFullError(Exception):
    """Redis holds as many bytes as it may."""


class UnreplicatedError(redis.RedisError):
    """Too few replicas hold the job."""
