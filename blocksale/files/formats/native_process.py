"""The script that `native` runs. It imports nothing of the package, so that it starts at once.

It reads a file from standard input, and writes its sheets, or the name of a fault.
"""

import io
import marshal
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

_Sheet = tuple[str, bool, list[list[str | float]]]


class _OverLimitError(Exception):
    pass


@dataclass
class _Allowance:
    rows: int
    cells: int
    text: int

    def admit(self, height: int, cells: int) -> None:
        self.cells -= cells
        if height > self.rows or self.cells < 0:
            raise _OverLimitError("rows" if height > self.rows else "cells")

    def plain(self, rows: Iterable[Sequence[object]]) -> list[list[str | float]]:
        """Cells as texts and floats. A blank row has none."""
        return [[*map(self._cell, row)] if row.count("") < len(row) else [] for row in rows]

    def _cell(self, value: Any) -> str | float:
        if type(value) is float and math.isfinite(value):
            return value
        # Nanoseconds since 1970 are too long for a float.
        if type(value) in (int, Decimal) and abs(number := float(value)) < 2**53:
            return number
        if isinstance(value, timedelta) and timedelta() <= value < timedelta(days=1):
            value = (datetime.min + value).time()
        text = value.isoformat() if isinstance(value, date | time) else str(value)
        self.text -= len(text)
        if self.text < 0:
            raise _OverLimitError("text")
        return "" if value is None else text.strip()


def _workbook(file: io.BytesIO, allowance: _Allowance) -> Iterator[_Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(file)
    for each in book.sheets_metadata:
        if each.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(each.name)
            last_row, last_column = sheet.end or (0, 0)
            allowance.admit(sheet.height, (last_row + 1) * (last_column + 1))
            rows = allowance.plain(sheet.to_python(skip_empty_area=False))
            yield each.name, each.visible == SheetVisibleEnum.Visible, rows


def _parquet(file: io.BytesIO, allowance: _Allowance) -> Iterator[_Sheet]:
    from arro3.core import DataType
    from arro3.io import read_parquet

    reader = read_parquet(file)
    rows = allowance.plain([reader.schema.names])
    batches, height = [], 0
    for batch in reader:
        height += batch.num_rows
        allowance.admit(height, batch.num_rows * batch.num_columns)
        batches.append(batch)
    for batch in batches:
        columns: list[Any] = [column.to_pylist() for column in batch.columns]
        for index, column in enumerate(batch.columns):
            if DataType.is_float32(column.type):  # in which 44.09 is 44.09000015
                columns[index] = [float(f"{x:.7g}") if x and x % 1 else x for x in columns[index]]
        rows += allowance.plain(zip(*columns, strict=True))
    yield "", True, rows


def _cap(memory: int, seconds: int) -> None:
    with suppress(ImportError):  # Windows
        import resource

        caps = {resource.RLIMIT_DATA: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
        for kind, most in caps.items():
            with suppress(ValueError, OSError):  # the cap is lower already, or not offered
                resource.setrlimit(kind, (most, most))


def _load(sheets: Callable[..., Iterator[_Sheet]], allowance: _Allowance) -> bytes:
    try:
        return marshal.dumps(list(sheets(io.BytesIO(sys.stdin.buffer.read()), allowance)))
    except ImportError:
        raise
    except _OverLimitError as error:
        fault = str(error)
    except MemoryError:
        fault = "memory"
    except BaseException as error:  # A panic in a library's Rust is no Exception.
        fault = "cells" if "limit exceeded" in str(error) else "damage"
    return marshal.dumps(fault)


if __name__ == "__main__":
    *sizes, most_memory, most_seconds = map(int, sys.argv[2:])
    _cap(most_memory, most_seconds)
    loader = _workbook if sys.argv[1] == "workbook" else _parquet
    sys.stdout.buffer.write(_load(loader, _Allowance(*sizes)))
