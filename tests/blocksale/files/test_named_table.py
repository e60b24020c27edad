"""Any file as a table whose columns are found by their headers."""

import pandas as pd
import pytest

from blocksale.files import PriceFileError
from blocksale.files.named_table import read_table
from tests.blocksale.files.reading import table
from tests.blocksale.files.writers import WRITERS

SPELLINGS = {"security": "ticker symbol name", "side": "side buysell", "quantity": "qty|quantity"}
ROWS = [["Name", "Symbol", "Buy/Sell", "Qty"], ["Lowe", "LOW", "B", 1200], ["Acme", "A", "S", -5]]
RECORDS = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]


@pytest.mark.parametrize(
    "source",
    [RECORDS, pd.DataFrame(RECORDS), *(write(ROWS) for write in WRITERS.values())],
    ids=["dicts", "pandas", *WRITERS],
)
def test_each_field_gets_its_best_header(source):
    found = read_table(source, SPELLINGS)
    assert (found.texts("security"), found.texts("side")) == (["LOW", "A"], ["B", "S"])
    assert found.numbers("quantity") == [1200, -5]


def test_titles_totals_and_repeated_headers_are_left_out():
    header = "Symbol;Side;Qty"
    text = table("Monday's list", header, "MAX;;1.200", header, "B;S;5", "Total;;1.205")
    found = read_table(text.encode(), SPELLINGS)
    assert (found.texts("security"), found.numbers("quantity")) == (["MAX", "B"], [1200, 5])
    assert "lines 1, 4, 6" in found.notes[0]


def test_a_table_needs_no_numbers_and_not_every_field():
    found = read_table(b"symbol,qty\nACME,8%\n", SPELLINGS)
    assert (found.texts("quantity"), found.texts("side")) == (["8%"], [""])
    with pytest.raises(PriceFileError, match="Line 2: '8%' in 'qty' is not a number"):
        found.numbers("quantity")


def test_a_separator_too_many_is_refused():
    with pytest.raises(PriceFileError, match="Line 2 has 3 cells"):
        read_table(b"symbol,qty\nACME,1,200\n", SPELLINGS)
