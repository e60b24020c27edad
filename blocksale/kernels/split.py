"""Splitting a grid's surviving cells."""

from blocksale.kernels import kernel
from blocksale.model.arrays import Flags, Ints


@kernel
def split_cells(
    old: Ints, counts: Ints, is_open: Flags, offsets: Ints, left: Ints, right: Ints
) -> None:
    """Old point j becomes `counts[j]` points, spread evenly over its cell if that is open."""
    new = 0
    reach = 0
    for j in range(len(old)):
        width = old[j + 1] - old[j] if is_open[j] else 1
        stride = width / max(counts[j], 1)
        at = old[j]
        for part in range(1, counts[j] + 1):
            after = old[j] + (int(part * stride) if part < counts[j] else width)
            offsets[new], left[new], right[new] = at, at - reach, after - 1
            reach = after - at - 1
            at = after
            new += 1
