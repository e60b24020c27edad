"""Files too large to read."""

import io
import zipfile

import pytest

from blocksale.market.price_files import PriceFileTooLarge, reader
from blocksale.market.price_files.formats import archive
from blocksale.market.price_files.formats import workbook as workbook_reader
from tests.blocksale.market.price_files.reading import read, refusal, workbook

SHEET, TEXTS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"


def with_parts(parts):
    source = zipfile.ZipFile(io.BytesIO(workbook(["Close"], [40.5])))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name, part in ({name: source.read(name) for name in source.namelist()} | parts).items():
            target.writestr(name, part)
    return file.getvalue()


def sheet(rows):
    return {SHEET: f"<worksheet><sheetData>{rows}</sheetData></worksheet>"}


def assert_too_large(content, cause, **options):
    error = refusal(content, **options)
    assert isinstance(error, PriceFileTooLarge)
    assert cause in str(error)


@pytest.fixture
def never_loaded(monkeypatch):
    """With no library to load it, a workbook that passes its measuring is refused as damaged."""

    class Absent:
        from_filelike = None

    monkeypatch.setattr(workbook_reader, "CalamineWorkbook", Absent)


def test_only_priced_rows_count_towards_the_most_rows():
    assert read("Close\n40\nnull\n41\nEnd of report\n", max_rows=2).prices == [40, 41]


@pytest.mark.parametrize("rows", [3, 2_000])
def test_too_many_rows(rows):
    assert_too_large("40.5\n" * rows, "more than 2 rows", max_rows=2)
    assert_too_large(workbook(*[[40.5]] * rows), "more than 2 rows", max_rows=2)


def test_too_many_bytes():
    assert_too_large(bytes(reader.MAX_BYTES + 1), "larger than 50 MB")


def test_too_many_columns():
    assert_too_large("40.5;" * 1_001, "Line 1 has more than 1,000 columns")


def test_too_many_cells():
    assert_too_large(("40.5;41" + ";" * 900 + "\n") * 3_400, "more than 3,000,000 cells")


@pytest.mark.usefixtures("never_loaded")
@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        (lambda: sheet('<row><c r="XFD1048576"><v>1</v></c></row>'), "3,000,000 cells"),
        (lambda: sheet("<row><c><v>1</v></c></row>" * 202_000), "100,000 rows"),
        (lambda: sheet("<c/>" * 6_000_000), "3,000,000 cells"),
        (lambda: {TEXTS: '<sst uniqueCount="4000000000"/>'}, "3,000,000 cells"),
        (lambda: {f"xl/{index}.xml": "" for index in range(2_001)}, "2,000 parts"),
    ],
    ids=["far corner", "rows", "empty cells", "promised texts", "parts"],
)
def test_a_huge_workbook_is_refused_before_it_is_loaded(parts, cause):
    assert_too_large(with_parts(parts()), cause)


@pytest.mark.usefixtures("never_loaded")
@pytest.mark.parametrize(
    "parts",
    [
        sheet(" " * 100_000),
        sheet('<row><c t="s"><v>0</v></c></row>' * 200)
        | {TEXTS: f"<sst><si><t>{'x' * 1_000}</t></si></sst>"},
    ],
    ids=["one long part", "one text in many cells"],
)
def test_a_workbook_that_unpacks_too_large_is_refused_before_it_is_loaded(parts, monkeypatch):
    monkeypatch.setattr(archive, "MAX_UNPACKED", 100_000)
    assert_too_large(with_parts(parts), "unpacks to more than")


def test_formatting_far_from_the_data_is_no_reason_to_refuse():
    rows = '<row><c><v>40.5</v></c></row><row r="1048576"><c r="XFD1048576" s="0"/></row>'
    assert read(with_parts(sheet(rows))).prices == [40.5]


def test_a_sheet_that_declares_entities_is_refused():
    part = (
        '<!DOCTYPE worksheet [<!ENTITY a "40.5">]>' + sheet("<row><c><v>&a;</v></c></row>")[SHEET]
    )
    assert "damaged" in str(refusal(with_parts({SHEET: part})))
