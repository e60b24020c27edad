"""Where the forward pass keeps its rows: all of them, or checkpoints to recompute them from."""

import math

import numpy as np

from blocksale.model.arrays import Floats, Indexes, Ints, running_total
from blocksale.model.sizing import rows_per_checkpoint
from blocksale.provers.table import Table
from blocksale.run import Stopped

_SMALL_TABLE_BYTES = 128 << 20


class Layout:
    """Rows of given widths, in segments of `span` rows that are in memory one at a time.

    Pruning needs a whole segment's values. A path needs only its choices.
    """

    def __init__(self, widths: Ints, checkpoints: bool, for_pruning: bool) -> None:
        rows, starts = np.arange(len(widths)), running_total(widths)
        self.span = rows_per_checkpoint(len(rows)) if checkpoints else len(rows)
        # A segment's rows are those after its checkpoint, up to the next one.
        segment_start = np.where(rows > 0, (rows - 1) // self.span * self.span + 1, 0)
        self._choice_at = starts[:-1] - starts[segment_start]
        self._choices = int((self._choice_at + widths).max())
        self._value_at = self._choice_at.copy() if for_pruning else rows % 2 * widths.max()
        kept = running_total(widths[:: self.span])[:-1]
        self._value_at[:: self.span] = (self._value_at + widths).max() + kept
        self._values = int((self._value_at + widths).max())
        self.bytes = 8 * self._values + 4 * self._choices

    def table(self, storage: "Storage") -> Table:
        values, choices = storage.take(self._values, self._choices)
        values[self._value_at[0]] = 0.0  # the one state before the first step
        steps = len(self._value_at)
        finishes = np.full(steps, -math.inf), np.zeros(steps, np.int64)
        return Table(values, self._value_at, choices, self._choice_at, *finishes)


def layout_for_path(widths: Ints, room: int) -> Layout:
    """A table from which the best path can be read. A large one keeps only checkpoints."""
    layout = Layout(widths, checkpoints=False, for_pruning=False)
    if layout.bytes > min(room, _SMALL_TABLE_BYTES):
        layout = Layout(widths, checkpoints=True, for_pruning=False)
    if layout.bytes > room:
        raise Stopped("memory_limit")
    return layout


class Storage:
    """The memory of a table. Fresh pages cost as much as the recurrence, so levels share it."""

    def __init__(self, room: int) -> None:
        self._room, self._bytes = room, np.empty(0, np.uint8)

    def keep_within(self, room: int) -> None:
        self._room = room
        if len(self._bytes) > room:
            self.release()

    def take(self, values: int, choices: int) -> tuple[Floats, Indexes]:
        split, size = 8 * values, 8 * values + 4 * choices
        if not size <= len(self._bytes) <= max(4 * size, 64 << 20):
            self.release()
            spare = max(min(size, 32 << 20, self._room - size), 0)
            self._bytes = np.empty(size + spare, np.uint8)
        return self._bytes[:split].view(np.float64), self._bytes[split:size].view(np.int32)

    def release(self) -> None:
        self._bytes = np.empty(0, np.uint8)
