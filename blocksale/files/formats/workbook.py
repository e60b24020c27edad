"""Counts the rows and cells of a zipped workbook (XLSX, XLSB or ODS) before it is loaded."""

import io
import re
import zipfile

from blocksale.files.formats.archives import Archive
from blocksale.files.formats.native import MAX_UNPACKED, load_natively
from blocksale.files.formats.sheets import Sheet
from blocksale.files.table import MAX_CELLS, Room, too_many_cells

_XLSX = "xl/workbook.xml"
_MAIN_PARTS = {_XLSX, "xl/workbook.bin", "content.xml"}
_PARTS = re.compile(
    r"(xl/|_rels/).*\.(xml|rels)|xl/(worksheets/)?[^/]*\.bin|mimetype|content.xml|meta-inf/.*"
)
_NUMBER = re.compile(rb'(?![^>]* t="[^n]).*?<v>[^<]', re.DOTALL)
_LETTERS = re.compile(rb' r="([A-Z]+)')


def is_workbook(archive: Archive) -> bool:
    return not _MAIN_PARTS.isdisjoint(map(str.lower, archive.names))


def load_workbook(archive: Archive, room: Room) -> list[Sheet]:
    names = [name for name in archive.names if _PARTS.fullmatch(name.lower())]
    parts = dict(zip(names, archive.unpack(names, MAX_UNPACKED), strict=True))
    _check_counts([part for name, part in parts.items() if name.endswith(".xml")], room)
    # The copy holds only what was measured, so that nothing else gets loaded.
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        while parts:
            target.writestr(*parts.popitem())
    is_xlsx = _XLSX in map(str.lower, names)
    return load_natively("workbook", copy.getvalue(), room, MAX_CELLS if is_xlsx else room.tight)


def _check_counts(parts: list[bytes], room: Room) -> None:
    """Counting tags is far quicker than parsing them."""
    for part in parts:
        valued = part.count(b"</v></c></row>") - part.count(b"<v></v></c></row>")
        if valued > room.ample or part.count(b"</table:table-row>") > room.tight:  # XLSX, ODS
            raise room.exceeded()
        if part.count(b"</row>") > room.tight:
            room.check_sample(part.split(b"</row>", MAX_CELLS // 10)[:-1], _numbers_in)
    if sum(part.count(b"<") - part.count(b"</") for part in parts) > 2 * MAX_CELLS:
        raise too_many_cells()


def _numbers_in(row: bytes) -> set[object]:
    """The columns, by their letters or else their places."""
    cells = enumerate(row[:100_000].split(b"<c")[1:])
    numbers = [(place, cell) for place, cell in cells if _NUMBER.match(cell)]
    return {letters[1] if (letters := _LETTERS.search(cell)) else place for place, cell in numbers}
