"""Bytes to text, whichever way they were saved."""

import codecs
import re

from blocksale.files.cells.moments import is_value
from blocksale.files.cells.vocabulary import known_letters
from blocksale.files.errors import PriceFileError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1254", "mac_roman", "cp850", "iso8859_15", "cp866"]
_CODE_PAGES += ["gb18030", "cp950", "cp932", "cp949", "euc_jp"]
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"GIF8": "an image",
    b"{\\rtf": "a rich-text document",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def decode_text(content: bytes) -> str:
    for start, kind in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise PriceFileError(f"This is {kind}: save the prices as CSV or XLSX")
    if encoding := _wide_encoding(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            raise _not_text() from None
    else:
        content = content.removeprefix(codecs.BOM_UTF8)
        try:
            text = content.decode()
        except UnicodeDecodeError:
            text = content.decode(_code_page(content), errors="replace")
    # Joined files carry marks in the middle, and DOS programs end theirs with Ctrl-Z.
    text = text.rstrip("\x00\x1a")
    for invisible in "\ufeff\u200b\u200e\u200f":
        text = text.replace(invisible, "")
    if _CONTROL.search(text):
        raise _not_text()
    return text


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, digits and separators give themselves away by their zero bytes.
    head = content[:4096].rstrip(b"\0")
    zeros = [head[start::4].count(0) > len(head) / 16 for start in range(4)]
    if zeros[1] and zeros[2]:
        return "utf-32-be" if zeros[0] else "utf-32-le"
    return "utf-16-le" if zeros[1] else "utf-16-be" if zeros[0] else None


def _code_page(content: bytes) -> str:
    """A price file has too few letters for statistics, so known words and signs speak first."""
    head = content[:16_384]
    lines = [line for line in head.splitlines() if not line.isascii()][:20]

    def recognised(encoding: str) -> int:
        text = b"\n".join(lines).decode(encoding, errors="replace")
        cells = {cell.strip() for cell in re.split(r'[,;|"\t\n]', text) if not cell.isascii()}
        whole = [cell for cell in cells if "\ufffd" not in cell]
        return sum(3 * is_value(cell) or known_letters(cell) for cell in whole)

    if recognised(best := max(_CODE_PAGES, key=recognised)):
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(head).best()
    return guess.encoding if guess and guess.coherence > 0.2 else _CODE_PAGES[0]


def _not_text() -> PriceFileError:
    return PriceFileError(
        "The file is not text, a workbook or Parquet, or it is damaged: save it again as CSV"
    )
