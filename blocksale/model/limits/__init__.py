"""Which schedules are allowed. `rules.py` has each limit, and `Limits` has them all together."""

from blocksale.model.limits.limits import MAX_SHARES, Limits
from blocksale.model.limits.rules import Limit

__all__ = ["MAX_SHARES", "Limit", "Limits"]
