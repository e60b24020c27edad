"""Tells the format from the first bytes, unpacks what is packed, and gives one table."""

from dataclasses import replace

from blocksale.files.errors import PriceFileError, PriceFileTooLarge
from blocksale.files.formats.archives import GZIP, ZIP, Archive, gunzip
from blocksale.files.formats.decoding import decode_text
from blocksale.files.formats.delimited import read_delimited
from blocksale.files.formats.json_bars import is_json, json_sheets
from blocksale.files.formats.native import load_natively
from blocksale.files.formats.sheets import SheetChooser
from blocksale.files.formats.workbook import is_workbook, load_workbook
from blocksale.files.table import MAX_BYTES, Table

_XLS, _PARQUET = b"\xd0\xcf\x11\xe0", b"PAR1"


def load_table(content: bytes, chooser: SheetChooser, layers: int = 2) -> Table:
    if len(content) > MAX_BYTES:
        raise PriceFileTooLarge(
            f"The file is larger than {MAX_BYTES // 10**6} MB: keep only the columns needed"
        )
    room = chooser.room
    archive = Archive(content) if content.startswith(ZIP) else None
    if archive and is_workbook(archive):
        return chooser.table(load_workbook(archive, room))
    if archive or content.startswith(GZIP):
        if not layers:
            raise PriceFileError("The file is packed three times over: unpack it")
        if archive:
            return _load_member(archive, chooser, layers - 1)
        return load_table(gunzip(content), chooser, layers - 1)
    if content.startswith(_XLS):
        return chooser.table(load_natively("workbook", content, room, room.tight))
    if content.startswith(_PARQUET):
        return load_natively("Parquet file", content, room, room.tight)[0].table(room, ",")
    text = decode_text(content)
    if is_json(text):
        return chooser.table(json_sheets(text, room), ",")
    return read_delimited(text, room)


def _load_member(archive: Archive, chooser: SheetChooser, layers: int) -> Table:
    names = archive.tables()
    if len(names) == 1:
        return load_table(archive.unpack(names, MAX_BYTES)[0], chooser, layers)
    name = chooser.name(names, lambda: names)
    # The sheet has been spent on the choice of the file.
    inner = replace(chooser, reading=chooser.reading.model_copy(update={"sheet": None}))
    table = load_table(archive.unpack([name], MAX_BYTES)[0], inner, layers)
    chooser.preview.sheets = names
    return replace(table, sheet=name)
