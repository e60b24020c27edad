"""Rows of cells, written in each container that the reader takes."""

import csv
import gzip
import io
import json
import struct
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt
from arro3.core import Array, DataType, Table
from arro3.io import write_parquet


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def as_json(rows):
    return json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]).encode()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as target:
        for name, content in files.items():
            target.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)  # no date
    return file.getvalue()


def workbook(*rows, hidden=(), **sheets):
    """An XLSX file of these rows, or of these named sheets."""
    book = openpyxl.Workbook(write_only=True)
    for name, lines in (sheets or {"Sheet": rows}).items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for line in lines:
            sheet.append(line)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx_of_xml(rows, **parts):
    source = zipfile.ZipFile(io.BytesIO(workbook([])))
    files = {name: source.read(name) for name in source.namelist() if "docProps" not in name}
    files["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    return zipped(files | {f"xl/{name}.xml": part for name, part in parts.items()})


def as_xlsx(rows):
    """As `workbook`, but quick enough for large files."""

    def cell(value):
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return f"<c><v>{value}</v></c>"

    return xlsx_of_xml("".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows))


def as_xls(rows, corner=None):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for line, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(line, column, value)
    if corner:
        sheet.write(*corner, 1)
    book.save(file)
    return file.getvalue()


def ods_of_xml(rows):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    sheet = f'<table:table table:name="Sheet">{rows}</table:table>'
    content = f"<office:document-content>{sheet}</office:document-content>"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def as_ods(rows):
    def cell(value):
        if isinstance(value, str):
            kind, text = 'office:value-type="string"', f"<text:p>{escape(value)}</text:p>"
            return f"<table:table-cell {kind}>{text}</table:table-cell>"
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    lines = (f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return ods_of_xml("".join(lines))


def _record(kind, body=b""):
    def groups_of_seven_bits(number):
        more = groups_of_seven_bits(number >> 7) if number > 127 else b""
        return bytes([number & 127 | 128 * bool(more)]) + more

    return groups_of_seven_bits(kind) + groups_of_seven_bits(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def as_xlsb(rows, corner=None):
    """The fewest records of [MS-XLSB] that make a workbook."""

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        if isinstance(value, str):
            return _record(6, place + _wide(value))
        return _record(5, place + struct.pack("<d", value))

    def row(line, cells):
        return _record(0, struct.pack("<I", line) + bytes(13)) + b"".join(cells)

    lines = [row(line, map(cell, range(len(each)), each)) for line, each in enumerate(rows)]
    lines += [row(corner[0], [cell(corner[1], 1)])] if corner else []
    sheet = _record(0x94, bytes(16)) + _record(0x91) + b"".join(lines) + _record(0x92)
    book = _record(0x9C, bytes(8) + _wide("rId1") + _wide("Sheet")) + _record(0x90) + _record(0x84)
    link = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    return zipped(
        {
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": link,
            "xl/worksheets/sheet1.bin": sheet,
        }
    )


def parquet_of(columns):
    file = io.BytesIO()
    write_parquet(Table.from_pydict(columns), file, compression="zstd(1)")
    return file.getvalue()


def as_parquet(rows):
    types = {str: DataType.string(), float: DataType.float64(), int: DataType.int64()}
    columns = zip(*rows, strict=True)
    return parquet_of({name: Array(cells, types[type(cells[0])]) for name, *cells in columns})


WRITERS = {
    "CSV": as_csv,
    "gzip": lambda rows: gzip.compress(as_csv(rows), 1, mtime=0),
    "ZIP": lambda rows: zipped({"bars.csv": as_csv(rows)}),
    "JSON": as_json,
    "Parquet": as_parquet,
    "XLSX": as_xlsx,
    "XLSB": as_xlsb,
    "ODS": as_ods,
    "XLS": as_xls,
}
