"""A pandas or Polars frame, or a list of dicts, as a sheet. Neither library is imported."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, Protocol

from blocksale.files.formats.native_process import plain_cell, without_float32_noise
from blocksale.files.formats.sheets import Sheet
from blocksale.files.table import Room

# A column's names, one for each row of the header, and its values.
_Column = tuple[tuple[Any, ...], list[Any]]


class Frame(Protocol):
    def head(self) -> Any: ...


def frame_sheet(source: Any, room: Room) -> Sheet:
    if hasattr(type(source), "collect"):  # Polars' LazyFrame
        source = source.collect()
    if hasattr(type(source), "to_frame"):  # a series
        source = source.to_frame()
    if hasattr(type(source), "get_columns"):
        columns = [((each.name,), _values(each)) for each in source.get_columns()]
    elif hasattr(type(source), "iloc"):
        columns = _of_pandas(source)
    elif isinstance(source, Sequence) and all(isinstance(row, Mapping) for row in source):
        names = dict.fromkeys(chain.from_iterable(source))
        columns = [((name,), [row.get(name) for row in source]) for name in names]
    else:
        raise TypeError(
            "Give a path, bytes, an open file, a pandas or Polars frame, or a list of dicts, "
            f"not {type(source).__name__}"
        )
    room.check(max((len(values) for _, values in columns), default=0), len(columns))
    cells = [[*map(_heading, names), *map(plain_cell, values)] for names, values in columns]
    return Sheet("", True, list(zip(*cells, strict=True)))


def _of_pandas(frame: Any) -> list[_Column]:
    depth = frame.columns.nlevels
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    # Whole numbers with no name are the rows' numbers, unless they are as long as a date.
    index = [
        ((level.name, *[""] * (depth - 1)), _values(level))
        for level in levels
        if level.name is not None or level.dtype.kind not in "iu" or level.min() >= 10**7
    ]
    return index + [(name if depth > 1 else (name,), _values(each)) for name, each in frame.items()]


def _values(column: Any) -> list[Any]:
    values: list[Any] = column.to_list()
    kind = str(column.dtype).lower()
    if kind.startswith("period"):
        return [getattr(period, "start_time", None) for period in values]
    return without_float32_noise(values) if kind.startswith("float32") else values


def _heading(name: Any) -> str:
    """pandas numbers the columns that have no names."""
    return "" if name is None or (isinstance(name, int) and name < 100) else str(name).strip()
