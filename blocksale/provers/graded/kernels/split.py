"""Splitting a grid's surviving cells."""

from blocksale.compiling import kernel
from blocksale.model.arrays import Flags, Ints


@kernel
def split_cells(
    old: Ints,
    counts: Ints,
    is_open: Flags,
    at_marks: Flags,
    marks: Ints,
    offsets: Ints,
    left: Ints,
    right: Ints,
) -> None:
    """Old point j becomes `counts[j]` points over its cell, if that is open.

    They are spread evenly, or they are the point and the next of the `marks`.
    """
    new = reach = mark = 0
    for j in range(len(old)):
        width = old[j + 1] - old[j] if is_open[j] else 1
        stride = width / max(counts[j], 1)
        at = old[j]
        for part in range(1, counts[j] + 1):
            if part == counts[j]:
                after = old[j] + width
            elif at_marks[j]:
                after, mark = marks[mark], mark + 1
            else:
                after = old[j] + int(part * stride)
            offsets[new], left[new], right[new] = at, at - reach, after - 1
            reach = after - at - 1
            at = after
            new += 1
