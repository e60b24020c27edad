"""Files too large to read."""

import gzip
import struct

import pytest
from arro3.core import Array, DataType

from blocksale.files import MAX_BYTES, PriceFileTooLarge
from blocksale.files.formats import native
from blocksale.files.formats import workbook as workbook_reader
from tests.blocksale.files.reading import read, refusal
from tests.blocksale.files.writers import (
    WRITERS,
    as_xls,
    as_xlsb,
    as_xlsx,
    ods_of_xml,
    parquet_of,
    workbook,
    xlsx_of_xml,
    zipped,
)

ONE = "<row><c><v>1</v></c></row>"


def assert_too_large(content, cause, **options):
    error = refusal(content, **options)
    assert isinstance(error, PriceFileTooLarge)
    assert cause in str(error)


def test_only_priced_rows_count_towards_the_most_rows():
    assert read("Close\n40\nnull\n41\nEnd of report\n", max_rows=2).prices == [40, 41]


@pytest.mark.parametrize("rows", [3, 2_000])
@pytest.mark.parametrize("container", WRITERS)
def test_too_many_rows(container, rows):
    content = WRITERS[container]([["Close"], *[[40.5]] * rows])
    assert_too_large(content, "more than 2 rows", max_rows=2)


def test_a_workbook_may_have_more_rows_if_they_lack_prices_or_are_of_another_security():
    rows = [["ACME", 40.5, 7]] * 1_500
    nulls = as_xlsx([["Symbol", "Close", "Volume"], *rows, *[["ACME", "null", 7]] * 1_500])
    others = as_xlsx([["Symbol", "Close", "Volume"], *rows, *[["BETA", 7.5, 7]] * 1_500])
    assert len(read(nulls, max_rows=1_500).prices) == 1_500
    for option in ("security", "price_column"):
        assert len(read(others, max_rows=1_500, **{option: "ACME"}).prices) == 1_500


@pytest.mark.parametrize("container", ["CSV", "XLSX"])
def test_quotes_between_trades_do_not_count_towards_the_most_rows(container):
    rows = [[40.5, "", "", ""], *[["", 40.4, 40.6, 9]] * 9] * 200
    content = WRITERS[container]([["Price", "Bid", "Ask", "Ask Size"], *rows])
    assert len(read(content, max_rows=600, price_column="Price").prices) == 200


def test_too_many_bytes():
    assert_too_large(bytes(MAX_BYTES + 1), "larger than 50 MB")


def test_too_many_columns():
    assert_too_large("40.5;" * 1_001, "Line 1 has more than 1,000 columns")


def test_too_many_cells():
    assert_too_large(("40.5;41" + ";" * 900 + "\n") * 3_400, "more than 3,000,000 cells")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: xlsx_of_xml(ONE * 150_000), "100,000 rows"),
        (lambda: xlsx_of_xml("<c/>" * 6_000_000), "3,000,000 cells"),
        (lambda: ods_of_xml("<table:table-row></table:table-row>" * 150_000), "100,000 rows"),
        (lambda: xlsx_of_xml(ONE, **dict.fromkeys(map(str, range(2_001)), "")), "2,000 parts"),
        (lambda: xlsx_of_xml(" " * native.MAX_UNPACKED), "more than 100 MB"),
    ],
    ids=["rows", "empty cells", "rows of an ODS", "parts", "one long part"],
)
def test_a_huge_workbook_is_refused_before_it_is_loaded(content, cause, monkeypatch):
    monkeypatch.delattr(workbook_reader, "load_natively")
    assert_too_large(content(), cause)


LONG_TEXT = "x" * 30_000
SMALL_BUT_HUGE = {
    "gzip": lambda: gzip.compress(bytes(MAX_BYTES + 1), 1),
    "gzip of many parts": lambda: gzip.compress(b"") * 3_000,
    "gzip of one line": lambda: gzip.compress(b"1" * MAX_BYTES, 1),
    "ZIP": lambda: zipped({"bars.csv": bytes(MAX_BYTES + 1)}),
    "JSON of empty lists": lambda: gzip.compress(b"[" + b"[]," * 9_000_000 + b"[]]", 1),
    "JSON of ever new names": lambda: "".join(f'{{"k{i}": 1}}\n' for i in range(90_000)).encode(),
    "Parquet of one value": lambda: parquet_of({"Close": Array([1.5] * 10**6, DataType.float64())}),
    "XLSX, far corner": lambda: xlsx_of_xml(ONE + '<row><c r="XFD1048576"><v>1</v></c></row>'),
    "XLSX, one text in many cells": lambda: xlsx_of_xml(
        '<row><c t="s"><v>0</v></c></row>' * 90_000,
        sharedStrings=f"<sst><si><t>{LONG_TEXT}</t></si></sst>",
    ),
    "XLSB, far corner": lambda: as_xlsb([[1]], corner=(1_048_575, 16_383)),
    "XLS, far corner": lambda: as_xls([[1]], corner=(65_535, 255)),
    "XLS, one text in many cells": lambda: as_xls([[LONG_TEXT] * 10] * 4_000),
    "ODS, repeated cells": lambda: ods_of_xml(
        '<table:table-row table:number-rows-repeated="90000"><table:table-cell office:value="1" '
        'office:value-type="float" table:number-columns-repeated="900"/></table:table-row>'
    ),
}


@pytest.mark.parametrize("name", SMALL_BUT_HUGE)
def test_a_small_file_that_would_fill_the_memory_is_refused(name):
    assert isinstance(refusal(SMALL_BUT_HUGE[name]()), PriceFileTooLarge)


def test_a_zip_that_understates_its_size_is_read_no_further():
    content = zipped({"bars.csv": "40.5\n" * 1_000})
    assert "damaged" in str(
        refusal(content.replace(struct.pack("<I", 5_000), struct.pack("<I", 5)))
    )


def test_formatting_far_from_the_data_is_no_reason_to_refuse():
    rows = '<row><c><v>40.5</v></c></row><row r="1048576"><c r="XFD1048576" s="0"/></row>'
    assert read(xlsx_of_xml(rows)).prices == [40.5]


def test_a_loader_that_cannot_start_does_not_blame_the_file(monkeypatch):
    content = workbook([40.5])
    monkeypatch.setattr(native.sys, "path", [])
    with pytest.raises(RuntimeError, match="python_calamine"):
        read(content)
