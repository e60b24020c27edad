"""Finds the tables in a JSON document, or in one JSON object on each line.

A table is a list of objects or of lists, an object keyed by time, or lists of one length that
stand side by side. It may lie at any depth.
"""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from blocksale.files.cells.moments import any_moment
from blocksale.files.errors import PriceFileError
from blocksale.files.formats.sheets import Sheet
from blocksale.files.table import MAX_CELLS, Cell, Room, too_many_cells

_START = re.compile(r'\s*+(?:\{|\[\s*+[\[{"\d\]])')
_NEXT_LINE = re.compile(r"\}[ \t\r]*+\n\s*+\{")
_DEPTH = 9
_SEARCHED_MEMBERS = 100
_SEARCHED_NODES = 1_000

_Rows = list[list[Any]]


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def json_sheets(text: str, room: Room) -> list[Sheet]:
    if text.count(",") > MAX_CELLS or text.count("{") + text.count("[") > 5 * room.ample:
        raise too_many_cells()
    nodes = list(islice(_nodes(_parse(text, room), "", _DEPTH), _SEARCHED_NODES))
    found = [(name, rows) for name, node, parent in nodes if (rows := _table(node, parent, room))]
    columns = _side_by_side(nodes, room)
    # Series of one length outrank a short table, such as the dividends beside them.
    if len(columns) > max((len(rows) for _, rows in found), default=0):
        found = [("", columns)]
    if not found:
        raise PriceFileError("The JSON holds no list of bars: give one object for each bar")
    names = [name for name, _ in found]
    return [
        Sheet(
            _text(name if names.count(name) == 1 else f"{name} {index}"),
            True,
            [[*map(_cell, row)] for row in rows],
        )
        for index, (name, rows) in enumerate(found)
    ]


def _parse(text: str, room: Room) -> Any:
    if text.lstrip().startswith("{") and _NEXT_LINE.search(text):  # never in one document
        room.check(text.count("\n{"), 1)
        text = "[" + _NEXT_LINE.sub("},\n{", text) + "]"
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        place = f" on line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise PriceFileError(f"The JSON is broken{place}: download or save it again") from None


def _nodes(node: Any, name: str, depth: int, parent: Any = None) -> Iterator[tuple[str, Any, Any]]:
    """The lists and objects that are no mere wrappers, each with its key and its parent."""
    if not node or not isinstance(node, dict | list):
        return
    if isinstance(node, list):
        is_wrapper = isinstance(node[0], dict) and any(map(_is_series, _flat(node[0]).values()))
        members: Any = ((name, each) for each in node)
    else:
        is_wrapper, members = not _is_keyed(node), node.items()
    if not is_wrapper:
        yield name, node, parent
    elif depth:
        for key, member in islice(members, _SEARCHED_MEMBERS):
            yield from _nodes(member, key, depth - 1, node)


def _is_series(node: Any) -> bool:
    """A list of numbers or of rows. A list of texts in a row is a trade's conditions."""
    return isinstance(node, list) and any(isinstance(x, float | dict | list) for x in node[:9])


def _is_keyed(node: dict[str, Any]) -> bool:
    """By time, or by the number of the row."""
    return all(key.isdigit() or any_moment(key) for key in islice(node, 3))


def _table(node: Any, parent: Any, room: Room) -> _Rows:
    if isinstance(node, dict):
        if not all(isinstance(row, dict) for row in node.values()):
            return []
        room.check(len(node), 1)
        return _records([{"": key} | row for key, row in node.items()], room)
    if all(isinstance(row, dict) for row in node):
        return _records(node, room)
    if not all(isinstance(row, list) for row in node):
        return []
    room.check(len(node), max(map(len, node)))
    beside = parent if isinstance(parent, dict) else {}
    names = [each for key, each in beside.items() if re.search("column|field|header", key)]
    rows: _Rows = [n for n in names if isinstance(n, list) and len(n) == len(node[0])][:1] + node
    index = beside.get("index")
    if isinstance(index, list) and len(index) == len(rows) - 1:  # pandas's "split"
        return [[label, *row] for label, row in zip(["", *index], rows, strict=True)]
    return rows


def _records(records: list[dict[str, Any]], room: Room) -> _Rows:
    room.check(len(records), 1)
    if any(isinstance(value, dict) for value in records[0].values()):
        records = [_flat(record) for record in records]
    names = list(dict.fromkeys(chain.from_iterable(records)))
    room.check(len(records), len(names))
    return [names, *([*map(record.get, names)] for record in records)]


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= {f"{key} {inner}": each for inner, each in value.items()}
        else:
            flat[key] = value
    return flat


def _side_by_side(nodes: list[tuple[str, Any, Any]], room: Room) -> _Rows:
    """The longest series: lists of values, or objects with one value for each time."""
    series = [
        (name, node)
        for name, node, _ in nodes
        if not isinstance(
            next(iter(node.values() if isinstance(node, dict) else node)), dict | list
        )
    ]
    height = max((len(node) for _, node in series), default=0)
    series = [(name, node) for name, node in series if len(node) == height]
    room.check(height, len(series))
    keys = next((list(node) for _, node in series if isinstance(node, dict)), None)
    columns = [["", *keys]] if keys else []
    for name, node in series:
        columns.append([name, *(map(node.get, keys or []) if isinstance(node, dict) else node)])
    return [list(row) for row in zip(*columns, strict=True)]


def _cell(value: Any) -> Cell:
    # Nanoseconds since 1970 are too long for a float.
    if type(value) in (int, float) and abs(value) < 2**53:
        return float(value)
    if value is None or isinstance(value, dict | list):
        return ""
    return _text(value)


def _text(value: Any) -> str:
    return str(value).strip().encode(errors="replace").decode()  # JSON allows half a character
