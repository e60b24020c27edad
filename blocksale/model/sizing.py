"""How much memory the recurrence takes. The gateway refuses by it, so it loads no kernel."""

import math

DEFAULT_MEMORY_MB = 1024
BYTES_PER_POINT = 160  # a grid point and its share of the working rows


def rows_per_checkpoint(steps: int) -> int:
    """The spacing that minimises memory: a checkpoint takes 8 bytes a state, a choice 4."""
    return math.ceil(math.sqrt(2 * steps))


def widest_table(steps: int, memory_bytes: int) -> int:
    """The most states that a row can have, in a full table recovered from checkpoints."""
    return memory_bytes // (BYTES_PER_POINT + 8 * rows_per_checkpoint(steps))
