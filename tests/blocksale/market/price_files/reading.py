"""Writing small files and reading them back."""

import io

import openpyxl
import pytest

from blocksale.market.price_files import PriceFileError, read_price_file


def read(content, **options):
    return read_price_file(content.encode() if isinstance(content, str) else content, **options)


def refusal(content, **options):
    with pytest.raises(PriceFileError) as caught:
        read(content, **options)
    return caught.value


def table(header, *rows):
    return "".join(f"{line}\n" for line in (header, *rows))


def midnights(*days):
    return [f"{day}T00:00:00" for day in days]


def workbook(*rows, hidden=(), **sheets):
    """An XLSX file of these rows, or of these named sheets."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in (sheets or {"Sheet": rows}).items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for line in lines:
            sheet.append(line)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
