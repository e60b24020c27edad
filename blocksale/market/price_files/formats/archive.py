"""Measures a workbook before it is loaded.

The workbook library lays out every cell between the outermost ones and copies a shared text into
each cell that uses it, so a small file can ask for more memory than the machine has.
"""

import io
import re
import zipfile
from functools import lru_cache
from xml.parsers import expat

from blocksale.market.price_files.errors import PriceFileError, PriceFileTooLarge
from blocksale.market.price_files.table import MAX_CELLS, room_for, too_many_cells, too_many_rows
from blocksale.schema.fields import MAX_STEPS

MAX_UNPACKED = 100_000_000
_MAX_PARTS = 2_000
_PARTS = re.compile(r"(xl/|_rels/).*\.(xml|rels)", re.IGNORECASE)
_SHARED_TEXTS = re.compile(rb"<(?:[^\s<>:]{1,40}:)?sst[\s>]")


def measured_workbook(content: bytes) -> io.BytesIO:
    """A copy that holds only the parts that were measured, so that nothing else gets loaded."""
    if content.count(b"PK\x01\x02") > _MAX_PARTS:
        raise _unpacks_too_large()
    source = zipfile.ZipFile(io.BytesIO(content))
    members = [member for member in source.infolist() if _PARTS.fullmatch(member.filename)]
    if sum(member.file_size for member in members) > MAX_UNPACKED:
        raise _unpacks_too_large()
    parts = {member.filename: _unpack(source, member) for member in members}
    if "xl/workbook.xml" not in map(str.lower, parts):
        raise PriceFileError(
            "This is a ZIP archive or another kind of document (such as ODS or XLSB), "
            "not an XLSX workbook: unpack it, or save the prices as CSV or XLSX"
        )
    _refuse_by_counts(list(parts.values()))
    gauge = _Gauge()
    for name, part in parts.items():
        if "sharedstrings.xml" in name.lower() or _SHARED_TEXTS.search(part):
            gauge.measure_texts(part)
    for part in parts.values():
        if b"sheetData" in part:
            gauge.measure_sheet(part)
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        while parts:
            target.writestr(*parts.popitem())
    copy.seek(0)
    return copy


def _unpack(source: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Only these two methods stop at the stated size, which may be a lie.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with source.open(member) as part:
        return part.read(member.file_size)


def _refuse_by_counts(parts: list[bytes]) -> None:
    """Counting tags is far quicker than parsing them, and bounds the parsing that follows."""
    for part in parts:
        rows_ending_in_a_value = part.count(b"</v></c></row>") - part.count(b"<v></v></c></row>")
        if rows_ending_in_a_value > room_for(MAX_STEPS):
            raise too_many_rows(MAX_STEPS)
    if sum(part.count(b"<") - part.count(b"</") for part in parts) > 2 * MAX_CELLS:
        raise too_many_cells()


class _Gauge:
    def __init__(self) -> None:
        self.area = 0
        self.text_lengths: list[int] = []
        self.copied_text = 0

    def measure_texts(self, part: bytes) -> None:
        def start(tag: str, attributes: dict[str, str]) -> None:
            if int(attributes.get("uniqueCount", 0)) > MAX_CELLS:
                raise too_many_cells()
            if tag.rpartition(":")[2] == "si":
                self.text_lengths.append(0)

        def text(data: str) -> None:
            if self.text_lengths:
                self.text_lengths[-1] += len(data)

        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = start, text
        _parse(parser, part)

    def measure_sheet(self, part: bytes) -> None:
        row = column = height = width = 0
        shared = False
        parser = expat.ParserCreate()

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal row, column, height, width, shared
            tag = tag.rpartition(":")[2]
            if tag == "c":
                reference = attributes.get("r")
                if reference:
                    letters = reference.rstrip("0123456789")
                    row, column = int(reference[len(letters) :] or row), _column_number(letters)
                else:
                    column += 1
                shared = attributes.get("t") == "s"
                parser.CharacterDataHandler = None
            elif tag == "row":
                row, column = int(attributes.get("r", row + 1)), 0
            elif tag in ("v", "is"):
                if shared:
                    parser.CharacterDataHandler = self._count_copy
                if row > height or column > width:
                    height, width = max(height, row), max(width, column)
                    if self.area + height * width > MAX_CELLS:
                        raise too_many_cells()

        parser.StartElementHandler = start
        _parse(parser, part)
        self.area += height * width

    def _count_copy(self, index: str) -> None:
        if index.strip():
            self.copied_text += self.text_lengths[int(index)]
        if self.copied_text > MAX_UNPACKED:
            raise _unpacks_too_large()


def _parse(parser: expat.XMLParserType, part: bytes) -> None:
    def refuse_entities(*_: object) -> None:
        raise expat.ExpatError

    parser.StartDoctypeDeclHandler = refuse_entities
    parser.buffer_text = True
    parser.Parse(part, True)


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if len(letters) > 3 or not letters.isalpha():
        raise expat.ExpatError
    column = 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return column


def _unpacks_too_large() -> PriceFileTooLarge:
    return PriceFileTooLarge(
        f"The workbook unpacks to more than {MAX_UNPACKED // 10**6} MB or {_MAX_PARTS:,} parts: "
        "save only the sheet of prices, as CSV or XLSX"
    )
