"""Rows of values that say which points they belong to."""

import math

from blocksale.compiling import inlined
from blocksale.provers.graded.kernels.types import Grid, Row, Survivors
from blocksale.provers.table import Table


@inlined
def forward_row(grid: Grid, table: Table, t: int) -> Row:
    at = table.value_at[t]
    return Row(grid.first[t], table.values[at : at + max(grid.stop[t] - grid.first[t], 0)])


@inlined
def backward_row(grid: Grid, survivors: Survivors, t: int) -> Row:
    return Row(grid.first[t], survivors.values[t % 2][: max(grid.stop[t] - grid.first[t], 0)])


@inlined
def close(row: Row) -> None:
    """Mark every point as one that no path goes through."""
    for i in range(len(row.values)):
        row.values[i] = -math.inf


@inlined
def stop_of(row: Row) -> int:
    return row.first + len(row.values)


@inlined
def part_of(row: Row, first: int, stop: int) -> Row:
    """The row's values from the point `first` to before `stop`, as far as it has them."""
    first = max(first, row.first)
    return Row(first, row.values[first - row.first : max(stop - row.first, 0)])
