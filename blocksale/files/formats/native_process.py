"""The script that `native` runs. It imports nothing of the package, so that it starts at once.

It reads a file from standard input, and writes its sheets, or the name of a fault. Frames are
read in the caller's process, by the same rules for a cell.
"""

import io
import json
import marshal
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

_Sheet = tuple[str, bool, list[list[str | float]]]

_EPOCH = datetime(1970, 1, 1)
_WEEKDAYS = ("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_MONTHS_IN = {"M": 1, "Q": 3, "Y": 12, "A": 12}
# Older versions of pandas name the units in capitals.
_NANOSECONDS_IN = {"ns": 1, "N": 1, "us": 10**3, "U": 10**3, "ms": 10**6, "L": 10**6}
_NANOSECONDS_IN |= {"s": 10**9, "S": 10**9, "min": 60 * 10**9, "T": 60 * 10**9}
_NANOSECONDS_IN |= {"h": 3_600 * 10**9, "H": 3_600 * 10**9, "D": 86_400 * 10**9}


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
        if isinstance(cell := plain_cell(value), str):
            self.text -= len(cell)
            if self.text < 0:
                raise _OverLimitError("text")
        return cell


def plain_cell(value: Any) -> str | float:
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, str):
        return value.strip()
    if value is None or isinstance(value, list | dict):
        return ""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        if math.isnan(number := float(value)):
            return ""
        if abs(number) < 2**53:  # Nanoseconds since 1970 are too long for a float.
            return number
    if isinstance(value, timedelta) and timedelta() <= value < timedelta(days=1):
        value = (datetime.min + timedelta(seconds=value.total_seconds())).time()
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    text = value.isoformat() if isinstance(value, date | time) else str(value).strip()
    return "" if text in ("NaT", "<NA>") else text


def without_float32_noise(values: list[Any]) -> list[Any]:
    """In 32 bits, 44.09 is 44.09000015."""
    return [float(f"{x:.7g}") if isinstance(x, float) and x % 1 else x for x in values]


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
    from arro3.io import read_parquet

    reader = read_parquet(file)
    fields = [reader.schema.field(index) for index in range(len(reader.schema))]
    rows = allowance.plain([reader.schema.names])
    batches, height = [], 0
    for batch in reader:
        height += batch.num_rows
        allowance.admit(height, batch.num_rows * batch.num_columns)
        batches.append(batch)
    for batch in batches:
        columns = map(_values, batch.columns, fields)
        rows += allowance.plain(zip(*columns, strict=True))
    yield "", True, rows


def _values(column: Any, field: Any) -> list[Any]:
    """A type that Python lacks is read as text or as empty, since the column may be unused."""
    from arro3.core import DataType

    for read in (column.to_pylist, lambda: column.cast(DataType.string()).to_pylist()):
        try:
            values: list[Any] = read()
        except MemoryError:
            raise
        except BaseException:  # A panic in a library's Rust is no Exception.
            continue
        if field.metadata.get(b"ARROW:extension:name") == b"pandas.period":
            frequency = json.loads(field.metadata[b"ARROW:extension:metadata"])["freq"]
            return [None if n is None else period_start(n, frequency) for n in values]
        return without_float32_noise(values) if DataType.is_float32(column.type) else values
    return [None] * len(column)


def period_start(count: int, frequency: str) -> datetime:
    """pandas stores a period as a count from 1970, in the unit of a frequency such as 5min."""
    unit, _, last = frequency.lstrip("0123456789").partition("-")
    if unit in _MONTHS_IN:
        months = count * _MONTHS_IN[unit] + _MONTHS.index(last or "DEC") - 11
        return datetime(1970 + months // 12, months % 12 + 1, 1)
    if unit == "W":
        return _EPOCH + timedelta(days=7 * count + _WEEKDAYS.index(last or "SUN") - 10)
    if unit == "B":  # 1970 began on a Thursday
        weeks, weekday = divmod(count + 3, 5)
        return _EPOCH + timedelta(days=7 * weeks + weekday - 3)
    return _EPOCH + timedelta(microseconds=count * _NANOSECONDS_IN[unit] // 1000)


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
