"""Which rows are steps: titles, further headers, footers and rows with no price are not."""

import pytest

from tests.blocksale.files.reading import read, refusal, table

HEADER, FIRST, SECOND = "Date,Close", "2031-01-06,40.5", "2031-01-07,41.25"
TITLE = "Left out as a title or a further header: {}."
FOOTER = "Left out as a footer, total or repeated header: {}."
UNPRICED = "Left out for having no price: {}."


@pytest.mark.parametrize(
    ("lines", "note"),
    [
        (["ACME prices, 2031", "", HEADER, FIRST, SECOND], TITLE.format("line 1")),
        (["Quantity,5000", "Currency,EUR", HEADER, FIRST, SECOND], TITLE.format("lines 1, 2")),
        (["# exported 2031-01-08", HEADER, FIRST, SECOND], TITLE.format("line 1")),
        ([",ACME", HEADER, ",EUR", FIRST, SECOND], TITLE.format("lines 1, 3")),
        (["My forecast", "Price", "40.5", "41.25"], TITLE.format("line 1")),
        ([HEADER, FIRST, SECOND, "", "Source: an exchange"], FOOTER.format("line 5")),
        ([HEADER, FIRST, SECOND, "Total,81.75", "Rows,2"], FOOTER.format("lines 4, 5")),
        ([HEADER, FIRST, SECOND, ",81.75"], FOOTER.format("line 4")),
        ([HEADER, FIRST, SECOND, "Exported 2031-01-08,"], FOOTER.format("line 4")),
        ([HEADER, FIRST, "Mittelwert,40.5", SECOND], FOOTER.format("line 3")),
        ([HEADER, FIRST, "# a holiday", SECOND], FOOTER.format("line 3")),
        ([HEADER, FIRST, "\ufeff" + HEADER, SECOND], FOOTER.format("line 3")),
        (["Step,Price", "1,40.5", "2,41.25", "Total,81.75"], FOOTER.format("line 4")),
        (["Ticker,Price", "LOW,40.5", "LOW,41.25", "Total,81.75"], FOOTER.format("line 4")),
        (["40.5", "41.25", "End of report"], FOOTER.format("line 3")),
        ([HEADER, "2031-01-03,", FIRST, SECOND, "2031-01-08"], UNPRICED.format("lines 2, 5")),
        (["Price", "40.5", "", "n/a", "41.25", ""], UNPRICED.format("lines 3, 4")),
    ],
)
def test_rows_that_are_no_steps_are_left_out_and_noted(lines, note):
    found = read(table(*lines))
    assert found.prices == [40.5, 41.25]
    assert note in found.notes


@pytest.mark.parametrize("cell", ["", "-", "null", "NaN", "N/A", "#N/A N/A", "#DIV/0!", "k.A."])
def test_each_spelling_of_a_missing_price(cell):
    found = read(table("Date,Close,Volume", f"{FIRST},910", f"2031-01-07,{cell},82"))
    assert (found.prices, found.volumes) == ([40.5], [910])
    assert UNPRICED.format("line 3") in found.notes


def test_a_plain_file_notes_only_its_columns():
    assert read(table("Date,Close,Volume", f"{FIRST},910", ",,", "", f"{SECOND},82")).notes == [
        "Prices are from 'Close'.",
        "Volumes are from 'Volume'.",
        "Times are from 'Date'.",
    ]


def test_a_long_list_of_lines_is_cut_short():
    found = read(table("40.5", *["null"] * 10, "41.25"))
    assert UNPRICED.format("lines 2, 3, 4, 5, 6, 7 and 4 more") in found.notes


def test_a_short_row_is_noted():
    found = read(table("Date,Close,Volume", f"{FIRST},910", SECOND))
    assert found.volumes == [910, 0]
    assert "Cells are lacking on line 3; they are taken to be the last ones." in found.notes


def test_a_jump_in_price_is_noted():
    notes = read(table("40.5", "405", "404")).notes
    assert notes[-1].startswith("The price jumps from 40.5 on line 1 to 405 on line 2.")


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([HEADER, FIRST, SECOND, ",42", ",43"], "Line 4: '' in 'Date' is not a time"),
        ([HEADER, FIRST, SECOND, "2031-01-0x,42"], "Line 4: '2031-01-0x' in 'Date' is not a time"),
        ([HEADER, FIRST, SECOND, "Date,Open", "2031-01-08,42"], "Line 4: 'Open' in 'Close'"),
        (["40.5", "soon", "41.25"], "Line 2: 'soon' in column 0 is not a price"),
    ],
)
def test_a_faulty_step_is_refused_rather_than_left_out(lines, cause):
    assert cause in str(refusal(table(*lines)))
