"""One security out of several, stacked or side by side."""

import re

import pytest

from blocksale.files import Reading, read_histories
from tests.blocksale.files.reading import read, refusal, table
from tests.blocksale.files.test_columns import SIDE_BY_SIDE
from tests.blocksale.files.test_dialects import bloomberg
from tests.blocksale.files.writers import as_csv, workbook, zipped


def stacked(header, first="AAA", second="BBB"):
    rows = [
        (day, name, level + day / 4)
        for day in (6, 7)
        for name, level in ((first, 39), (second, 40))
    ]
    return table(
        f"Date,{header},Open,Close", *(f"2031-01-0{d},{n},{p},{p + 1}" for d, n, p in rows)
    )


FILES = {
    "by ticker": stacked("Symbol"),
    "under an unknown name": stacked("Papir"),
    "by code": stacked("code", "000001", "000002"),
    "tickers that are headers too": stacked("Symbol", "OPEN", "DATE"),
    "long names": stacked("Name", "A" * 50, "B" * 50),
    "Bloomberg": bloomberg(),
    "yfinance": SIDE_BY_SIDE,
}


@pytest.mark.parametrize("parameter", ["security", "price_column"])
@pytest.mark.parametrize("name", FILES)
def test_each_security_that_the_question_lists_is_accepted(name, parameter):
    error = refusal(FILES[name])
    listed = [
        each for each in re.findall("'(.*?)'", str(error)) if each not in ("PX_LAST", "Close")
    ]
    assert len(listed) == len(error.preview.securities) > 1
    for names in (listed, error.preview.securities):
        prices = {read(FILES[name], **{parameter: each}).prices[0] for each in names}
        assert len(prices) == len(names)


@pytest.mark.parametrize(
    ("content", "options", "prices"),
    [
        (stacked("Symbol"), {"security": "bbb", "price_column": "Open"}, [41.5, 41.75]),
        (stacked("Stkcd", "5930", "660"), {"security": "005930"}, [41.5, 41.75]),
        (bloomberg(), {"security": "CCC", "price_column": "PX_OPEN"}, [90.1, 90.6]),
        (table("Date,AAA,BBB", "2031-01-06,40.5,7.5"), {"security": "BBB"}, [7.5]),
        (table("AAA.Close,BBB.Open,BBB.Close", "40.5,7.4,7.5"), {"security": "BBB"}, [7.5]),
    ],
)
def test_a_security_and_a_column_are_chosen_together(content, options, prices):
    found = read(content, **options)
    assert (found.prices, found.columns.security) == (prices, options["security"])


def test_a_security_keeps_its_own_volumes_and_dates():
    assert read(SIDE_BY_SIDE, security="BBB").volumes == [82]
    assert read(bloomberg(), security="CCC").timestamps[0].startswith("2031-01-07")


def test_tickers_are_offered_rather_than_their_numbers():
    error = refusal(table("PERMNO,TICKER,PRC", "1001,AAA,40.5", "1002,BBB,7.5"))
    assert (error.parameter, error.preview.securities) == ("security", ["AAA", "BBB"])


@pytest.mark.parametrize("second", ["AAA", "BBB"])
def test_a_security_that_the_file_lacks_is_refused(second):
    error = refusal(stacked("Symbol", second=second), security="CCC")
    assert error.parameter == "security"
    assert "no security 'CCC': set security to one of 'AAA'" in str(error)


def test_a_security_for_a_file_that_names_none_is_noted_as_unused():
    assert "so security is not used" in read("40.5", security="AAA").notes[0]


ONE_EACH = {
    name: [["Date", "Close"], ["2031-01-06", price], ["2031-01-07", price + 0.25]]
    for name, price in (("AAA", 41.5), ("BBB", 42.5))
}


@pytest.mark.parametrize(
    "content",
    [
        stacked("Symbol").encode(),
        table("Date,AAA,BBB", "2031-01-06,41.5,42.5", "2031-01-07,41.75,42.75").encode(),
        workbook(**ONE_EACH),
        zipped({f"./data/{name}.csv": as_csv(rows) for name, rows in ONE_EACH.items()}),
    ],
    ids=["stacked", "side by side", "sheets", "files"],
)
def test_one_pass_gives_every_history_and_names_the_absent(content):
    found = read_histories(content, Reading(), ["CCC", "BBB", "AAA"])
    assert (found["AAA"].prices, found["BBB"].prices) == ([41.5, 41.75], [42.5, 42.75])
    assert (found["CCC"].parameter, "'CCC'" in str(found["CCC"])) == ("security", True)


def test_a_file_that_names_no_security_is_the_history_of_none():
    found = read_histories(as_csv(ONE_EACH["AAA"]), Reading(), ["AAA"])
    assert found["AAA"].parameter == "security"
