"""The table that a recurrence's kernels fill."""

from typing import NamedTuple

from blocksale.model.arrays import Floats, Indexes, Ints


class Table(NamedTuple):
    """The forward pass. Row t starts at `value_at[t]` and at `choice_at[t]`."""

    values: Floats
    value_at: Ints
    choices: Indexes  # the point of the row before
    choice_at: Ints
    finish_values: Floats  # the best total if step t is the finishing step
    finish_choices: Ints
