"""Counts the rows and cells of a zipped workbook (XLSX, XLSB or ODS) before it is loaded."""

import io
import re
import zipfile

from blocksale.market.price_files.formats.archives import Archive
from blocksale.market.price_files.formats.native import MAX_UNPACKED, load_natively
from blocksale.market.price_files.formats.sheets import Sheet
from blocksale.market.price_files.table import MAX_CELLS, Room, too_many_cells

_XLSX = "xl/workbook.xml"
_MAIN_PARTS = {_XLSX, "xl/workbook.bin", "content.xml"}
_PARTS = re.compile(
    r"(xl/|_rels/).*\.(xml|rels)|xl/(worksheets/)?[^/]*\.bin|mimetype|content.xml|meta-inf/.*"
)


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
        if _has_too_many_rows(part, room):
            raise room.exceeded()
    if sum(part.count(b"<") - part.count(b"</") for part in parts) > 2 * MAX_CELLS:
        raise too_many_cells()


def _has_too_many_rows(part: bytes, room: Room) -> bool:
    if part.count(b"</table:table-row>") > room.tight:  # ODS
        return True
    if (valued := part.count(b"</v></c></row>") - part.count(b"<v></v></c></row>")) > room.ample:
        return True
    if not valued or part.count(b"</row>") <= room.tight:
        return False
    # A row that has as many numbers as the fullest rows have is sure to have a price.
    rows = part.split(b"</row>", room.ample)
    step = len(rows) // 2_000 + 1
    numbers = sorted(_numbers_in(row) for row in rows[:-1:step])
    fullest = numbers[len(numbers) * 9 // 10]
    return fullest > 0 and step * sum(count >= fullest for count in numbers) > room.tight


def _numbers_in(row: bytes) -> int:
    return row.count(b"<v>") - sum(map(row.count, (b"<v></v>", b't="s', b't="e"')))
