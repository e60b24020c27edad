"""Tells the format from the first bytes, unpacks what is packed, and offers the tables inside."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from blocksale.files.errors import PriceFileError, PriceFileTooLarge
from blocksale.files.formats.archives import GZIP, ZIP, Archive, gunzip
from blocksale.files.formats.decoding import decode_text
from blocksale.files.formats.delimited import read_delimited
from blocksale.files.formats.frames import Frame, frame_sheet
from blocksale.files.formats.json_bars import is_json, json_sheets
from blocksale.files.formats.native import load_natively
from blocksale.files.formats.sheets import Sheet, SheetChooser
from blocksale.files.formats.workbook import is_workbook, load_workbook
from blocksale.files.table import MAX_BYTES, Room, Table

Source = str | os.PathLike[str] | bytes | IO[Any] | Frame | Sequence[Mapping[str, Any]]
# A loaded file gives the table that the chooser picks, as often as it is asked.
Loaded = Callable[[SheetChooser], Table]

_XLS, _PARQUET = b"\xd0\xcf\x11\xe0", b"PAR1"


def load(source: Source, room: Room) -> Loaded:
    if isinstance(source, bytes | bytearray | memoryview):
        return _load_bytes(bytes(source), room)
    if isinstance(source, str | os.PathLike):
        with Path(source).expanduser().open("rb") as file:
            return load(file, room)
    if callable(read := getattr(source, "read", None)):
        content = read(MAX_BYTES + 1)
        return load(content.encode(errors="replace") if isinstance(content, str) else content, room)
    return _the_only(frame_sheet(source, room).table(room, ","))


def _load_bytes(content: bytes, room: Room, layers: int = 2) -> Loaded:
    if len(content) > MAX_BYTES:
        raise PriceFileTooLarge(
            f"The file is larger than {MAX_BYTES // 10**6} MB: keep only the columns needed"
        )
    archive = Archive(content) if content.startswith(ZIP) else None
    if archive and is_workbook(archive):
        return _one_of(load_workbook(archive, room))
    if archive or content.startswith(GZIP):
        if not layers:
            raise PriceFileError("The file is packed three times over: unpack it")
        if archive:
            return _members(archive, room, layers - 1)
        return _load_bytes(gunzip(content), room, layers - 1)
    if content.startswith(_XLS):
        return _one_of(load_natively("workbook", content, room, room.tight))
    if content.startswith(_PARQUET):
        (sheet,) = load_natively("Parquet file", content, room, room.tight)
        return _the_only(sheet.table(room, ","))
    text = decode_text(content)
    if is_json(text):
        return _one_of(json_sheets(text, room), ",")
    return _the_only(read_delimited(text, room))


def _the_only(table: Table) -> Loaded:
    return lambda _: table


def _one_of(sheets: list[Sheet], separator: str | None = None) -> Loaded:
    return lambda chooser: chooser.table(sheets, separator)


def _members(archive: Archive, room: Room, layers: int) -> Loaded:
    names = archive.tables()

    def member(name: str) -> Loaded:
        return _load_bytes(archive.unpack([name], MAX_BYTES)[0], room, layers)

    def choose(chooser: SheetChooser) -> Table:
        name = chooser.name(names, lambda: names)
        # The sheet has been spent on the choice of the file.
        inner = replace(chooser, reading=chooser.reading.model_copy(update={"sheet": None}))
        table = member(name)(inner)
        chooser.preview.sheets = names
        return replace(table, sheet=name)

    return member(names[0]) if len(names) == 1 else choose
