"""Unpacks gzip and ZIP files, never beyond a stated size."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from blocksale.files.errors import PriceFileError, PriceFileTooLarge
from blocksale.files.table import MAX_BYTES

GZIP, ZIP = b"\x1f\x8b\x08", (b"PK\x03\x04", b"PK\x05\x06")
_MAX_PARTS = 2_000
_MOST_UNPACKED = 4 * MAX_BYTES  # over all the files that are read from one archive
_CLUTTER = re.compile(r"(.*[/\\])?(\.+[^./\\]|~\$|__MACOSX|readme|licen[cs]e)", re.IGNORECASE)
# Beside a CSV, a text or JSON file is a description of it.
_LIKELIEST_FIRST = (r".*\.([ct]sv|xls.?|ods|parquet|gz)", r".*\.(nd)?jsonl?", r".*\.txt", ".*")


def gunzip(content: bytes) -> bytes:
    if content.count(GZIP) > _MAX_PARTS:
        raise unpacks_too_large(MAX_BYTES)
    with _refusing_damage():
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
    if len(unpacked) > MAX_BYTES:
        raise unpacks_too_large(MAX_BYTES)
    return unpacked


class Archive:
    def __init__(self, content: bytes) -> None:
        if content.count(b"PK\x01\x02") > _MAX_PARTS:
            raise unpacks_too_large(MAX_BYTES)
        with _refusing_damage():
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        self.names = list(dict.fromkeys(self._zip.namelist()))
        self._unpacked = 0

    def tables(self) -> list[str]:
        """The files that may hold prices, going by their names."""
        files = [name for name in self.names if not name.endswith(("/", "\\"))]
        names = [name for name in files if not _CLUTTER.match(name)]
        names = names or [name for name in files if re.fullmatch(_LIKELIEST_FIRST[0], name.lower())]
        for kind in _LIKELIEST_FIRST:
            if found := [name for name in names if re.fullmatch(kind, name.lower())]:
                return found
        raise PriceFileError("The ZIP archive holds no table: put one file of prices in it")

    def unpack(self, names: list[str], most_bytes: int) -> list[bytes]:
        members = [self._zip.getinfo(name) for name in names]
        size = sum(member.file_size for member in members)
        self._unpacked += size
        if size > most_bytes or self._unpacked > _MOST_UNPACKED:
            raise unpacks_too_large(most_bytes if size > most_bytes else _MOST_UNPACKED)
        with _refusing_damage():
            return [self._read(member) for member in members]

    def _read(self, member: zipfile.ZipInfo) -> bytes:
        # Only these two methods stop at the stated size, which may be a lie.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        with self._zip.open(member) as part:
            return part.read(member.file_size)


def unpacks_too_large(most_bytes: int) -> PriceFileTooLarge:
    return PriceFileTooLarge(
        f"The file unpacks to more than {most_bytes // 10**6} MB or {_MAX_PARTS:,} parts: "
        "keep only the rows and columns needed"
    )


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise PriceFileError(
            "The file is damaged or incomplete, has a password, or is packed in a rare way: "
            "unpack or save it again"
        ) from error
