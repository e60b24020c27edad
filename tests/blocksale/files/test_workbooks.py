"""XLSX cells and sheets."""

from datetime import date, datetime, time, timedelta

import pytest

from tests.blocksale.files.reading import read, refusal
from tests.blocksale.files.writers import workbook

COVER = [["Block sale"], ["Quantity", 5000], ["Desk", "Equities"]]


def prices(price):
    return [["Date", "Close"], [date(2031, 1, 6), price]]


@pytest.mark.parametrize(
    "row",
    [
        [datetime(2031, 3, 14, 15, 58), None, 1.234, 1200],
        [date(2031, 3, 14), time(15, 58), 1.234, 1200],
        [date(2031, 3, 14), timedelta(hours=15, minutes=58), 1.234, 1200],
        [47921, 0.6652777777777777, 1.234, 1200],
        [20310314, 1558, 1.234, 1200],
        ["14.03.2031", "15:58", " 1,2340 € ", "1.2K"],
    ],
)
def test_cells_are_read_whether_typed_or_text(row):
    found = read(workbook(["Date", "Time", "Close", "Volume"], row))
    assert (found.prices, found.volumes) == ([1.234], [1200])
    assert found.timestamps == ["2031-03-14T15:58:00"]


def test_lines_and_columns_are_counted_from_the_corner_of_the_sheet():
    content = workbook([], [None, "Open", "Close"], [None, 40.1, 40.5], [None, "#N/A", 41.25])
    found = read(content, price_column="1")
    assert found.prices == [40.1]
    assert "Left out for having no price: line 4." in found.notes


@pytest.mark.parametrize("cell", [True, date(2031, 5, 10)])
def test_a_cell_of_another_type_is_not_a_price(cell):
    content = workbook(["Close"], [40.5], [cell], [41.25])
    assert str(refusal(content)).startswith("Line 3: ")


@pytest.mark.parametrize(
    ("sheets", "sheet"),
    [
        ({"Cover": COVER, "Data": prices(40.5), "Empty": []}, None),
        ({"Data": prices(40.5), "Old": prices(7.5), "hidden": ["Old"]}, None),
        ({"Old": prices(7.5), "Data": prices(40.5)}, "data"),
        ({"Old": prices(7.5), "Data": prices(40.5)}, "1"),
        ({"Old": prices(7.5), "Data": prices(40.5), "hidden": ["Data"]}, "Data"),
    ],
)
def test_the_sheet_is_the_one_named_or_the_only_one_of_prices(sheets, sheet):
    found = read(workbook(**sheets), sheet=sheet)
    assert found.prices == [40.5]
    assert "The sheet 'Data' is read." in found.notes


@pytest.mark.parametrize(
    ("sheets", "sheet", "cause"),
    [
        ({"AAA": prices(40.5), "BBB": prices(7.5)}, None, "set sheet to one of 'AAA', 'BBB'"),
        ({"AAA": prices(40.5)}, "BBB", "There is no sheet 'BBB'"),
        ({"AAA": []}, None, "The sheet is empty or hidden"),
    ],
)
def test_an_unclear_sheet_is_asked_for(sheets, sheet, cause):
    error = refusal(workbook(**sheets), sheet=sheet)
    assert error.parameter == "sheet"
    assert cause in str(error)


def test_a_sheet_named_for_a_text_file_is_noted_as_unused():
    assert "The file is not a workbook, so sheet is not used." in read("40.5", sheet="Data").notes


def test_a_cut_workbook_is_refused_as_damaged():
    assert "damaged" in str(refusal(workbook(*prices(40.5))[:-200]))
