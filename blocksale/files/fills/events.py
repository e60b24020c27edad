"""Which of an export's rows are fills that stand, after its corrections and cancels."""

import re
from collections import defaultdict
from datetime import datetime
from enum import IntEnum, auto
from functools import cached_property
from typing import NamedTuple

from blocksale.files.errors import PriceFileError, listing, on_lines, quote
from blocksale.files.named_table import NamedTable


class Kind(IntEnum):
    """Where a row's columns disagree, the later kind holds."""

    FILL = auto()
    UNKNOWN = auto()
    NO_FILL = auto()
    CORRECTION = auto()
    CANCEL = auto()
    """Of a fill, or of what was left of an order."""
    BUST = auto()
    """Of a fill, for certain."""
    REVERSAL = auto()
    """Of a fill that must be in the file."""


class Event(NamedTuple):
    line: int
    kind: Kind
    id: str
    amends: str
    time: datetime
    shares: float
    price: float
    fee: float | None


_WORDS = {
    Kind.BUST: r"bust|brok(e|en)\b|revers|storn|void|(trade|fill|exec\w*).?cancel|\(ca\.?\)",
    Kind.NO_FILL: r"pending|reject|unfilled|not.?(fill|exec)",
    Kind.CANCEL: r"cancel|\bcxl",
    Kind.CORRECTION: r"correct|amend",
    Kind.FILL: r"fill|trade|exec|partial|complete|match|settled|confirm|^done$|^$",
}
_NO_FILL = r"new|ack|accept|open|working|replace|expire|done.?for|restate|status|submit|suspend"
_EXEC_TYPES = dict.fromkeys("12F", Kind.FILL) | dict.fromkeys("0356789ABDEI", Kind.NO_FILL)
_EXEC_TYPES |= {"4": Kind.CANCEL, "G": Kind.CORRECTION, "H": Kind.BUST}
_EXECUTIONS = {"execution", "trade"}
_EXEC_CHANGES = {"0": Kind.FILL, "1": Kind.BUST, "2": Kind.CORRECTION, "3": Kind.NO_FILL}


def kinds_of(table: NamedTable) -> list[Kind]:
    fields = ["exec_type", "exec_change", "detail", "side", "action", "type"]
    # An order's status does not speak of its fills: a cancelled order keeps those that it had.
    if not table.columns.keys() & {"exec_type", "ordered", "last_shares"}:
        fields.append("status")
    if _EXECUTIONS.isdisjoint(map(str.lower, set(table.texts("detail")))):
        fields.remove("detail")
    rows = list(zip(*map(table.codes, fields), strict=True))
    kinds = {row: max(map(_kind, fields, row)) for row in set(rows)}
    return [kinds[row] for row in rows]


def _kind(field: str, text: str) -> Kind:
    if field == "detail":  # an order's row sums up those of its executions
        return Kind.FILL if text.lower() in _EXECUTIONS else Kind.NO_FILL
    if field == "exec_change" and text in _EXEC_CHANGES:
        return _EXEC_CHANGES[text]
    is_state = field in ("exec_type", "exec_change", "status")
    if is_state and len(text) == 1:
        return _EXEC_TYPES.get(text.upper(), Kind.UNKNOWN)
    for kind, words in _WORDS.items():
        if re.search(words, text.lower()):
            return kind
    if not is_state:
        return Kind.FILL
    return Kind.NO_FILL if re.search(_NO_FILL, text.lower()) else Kind.UNKNOWN


def standing(events: list[Event], notes: list[str]) -> list[Event]:
    """The fills, each as last corrected. The events come oldest first."""
    book = _Book()
    for event in events:
        if event.kind in (Kind.FILL, Kind.UNKNOWN):
            book.add(event)
    changes = [event for event in events if event.kind >= Kind.CORRECTION]
    book.amended = {event.id: event.amends for event in changes if event.id and event.amends}
    for event in changes:
        book.change(event)
    notes += [f"{what}: {on_lines(sorted(lines))}." for what, lines in book.remarks.items()]
    return list(book.fills.values())


class _Book:
    def __init__(self) -> None:
        self.fills: dict[int, Event] = {}  # by line
        self.amended: dict[str, str] = {}  # a correction may itself be corrected
        self.remarks: dict[str, list[int]] = defaultdict(list)
        self._by_id: dict[str, Event] = {}

    def add(self, fill: Event) -> None:
        twin = self._by_id.setdefault(fill.id, fill) if fill.id else fill
        if twin is not fill and fill._replace(line=twin.line) == twin:
            self.remarks["Left out for repeating a fill and its id"].append(fill.line)
            return
        self.fills[fill.line] = fill

    @cached_property
    def _alike(self) -> dict[object, list[Event]]:
        """The fills by their time, and by their shares and price."""
        index: dict[object, list[Event]] = defaultdict(list)
        for fill in self.fills.values():
            for key in (fill.time, (fill.shares, fill.price)):
                index[key].append(fill)
        return index

    def change(self, event: Event) -> None:
        fill = self._target(event)
        if event.kind == Kind.CORRECTION and fill:
            self.remarks["Replaced by a correction"].append(fill.line)
            fee = fill.fee if event.fee is None else event.fee
            shares, price = event.shares or fill.shares, event.price or fill.price
            self.fills[fill.line] = fill._replace(shares=shares, price=price, fee=fee)
        elif fill:
            self.remarks["Left out as a cancelled fill and its cancel"] += [fill.line, event.line]
            del self.fills[fill.line]
        elif event.kind in (Kind.CORRECTION, Kind.REVERSAL) and not self._named(event):
            raise unclear_change(event.line)
        else:
            self.remarks["Left out as cancelled"].append(event.line)

    def _named(self, event: Event) -> Event | None:
        name = event.amends or event.id
        for _ in range(len(self.amended)):
            if name in self._by_id or name not in self.amended:
                break
            name = self.amended[name]
        return self._by_id.get(name)

    def _target(self, event: Event) -> Event | None:
        """By its id; or else a correction's by its time, and a cancel's by its shares and price."""
        if named := self._named(event):
            return self.fills.get(named.line)
        if event.amends and self._by_id:
            return None
        if event.kind == Kind.CORRECTION:
            same_time = self._alike[event.time]
            return self.fills.get(same_time[0].line) if len(same_time) == 1 else None
        alike = [f for f in self._alike[event.shares, event.price] if f.line in self.fills]
        twins = [fill for fill in alike if fill.time == event.time]
        if alike and not twins and event.kind == Kind.CANCEL:
            raise PriceFileError(
                f"Line {event.line} may cancel the fill on line {alike[-1].line}, or only an order "
                "of the same size and price: delete both lines, or this one alone"
            )
        return (twins or alike)[-1] if alike else None


def unclear_change(line: int) -> PriceFileError:
    return PriceFileError(
        f"Line {line} changes an earlier fill, but it is not clear which or how: "
        "make the change in that fill's own row, and delete this one"
    )


def doubt_unknown(table: NamedTable, kinds: list[Kind], warnings: list[str]) -> None:
    if Kind.UNKNOWN not in kinds:
        return
    states = map(" ".join, zip(table.texts("exec_type"), table.texts("status"), strict=True))
    unknown = {s.strip() for s, kind in zip(states, kinds, strict=True) if kind == Kind.UNKNOWN}
    marks = listing([quote(state) for state in sorted(unknown)])
    warnings.append(f"Rows marked {marks} are counted as fills: delete them if they are not.")
