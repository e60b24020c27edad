"""Encodings, separators, quoting and line ends, and files that are not tables."""

import codecs

import pytest

from tests.blocksale.files.reading import midnights, read, refusal, table

ROWS = [["Date", "Close", "Volume"], ["2031-01-06", "40.5", "910"], ["2031-01-07", "41.25", "82"]]
STEPS = ([40.5, 41.25], [910, 82], midnights("2031-01-06", "2031-01-07"))
WIDE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


def written(separator=",", end="\n", cell="{}"):
    return "".join(separator.join(map(cell.format, row)) + end for row in ROWS)


def steps(found):
    return found.prices, found.volumes, found.timestamps


@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["bare", "marked"])
@pytest.mark.parametrize("encoding", ["utf-8", *WIDE])
def test_unicode_is_read_with_or_without_a_byte_order_mark(encoding, mark):
    assert steps(read((mark + written()).encode(encoding))) == STEPS


@pytest.mark.parametrize(
    ("encoding", "header", "price"),
    [
        ("cp1252", "Clôture", "40,5 €"),
        ("iso8859_15", "Kurs", "40,5 €"),
        ("mac_roman", "Clôture", "40,5"),
        ("cp850", "Último", "40,5"),
        ("cp1250", "Zamknięcie", "40,5 zł"),
        ("cp1251", "Закрытие", "40,5"),
        ("cp866", "Цена", "40,5"),
    ],
)
def test_a_code_page_is_known_by_its_words_and_signs(encoding, header, price):
    found = read(table(f"Open;{header}", f"39;{price}").encode(encoding))
    assert (found.columns.price, found.prices) == (header, [40.5])


@pytest.mark.parametrize(
    "content",
    [
        *(written(separator) for separator in (",", ";", "\t", "|", " ", ", ", " ; ", "    ")),
        *(written(end=end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n")),
        *(written(cell=cell) for cell in ('"{}"', '="{}"', " {} ", "\u200e{}", "{}\u00a0")),
        "sep=;\r\n" + written(";"),
        "sep=~\n" + written("~"),
        written().rstrip(),
        written() + "\x1a",
        written().replace("Volume", '"Traded\nvolume"'),
    ],
)
def test_separators_quotes_and_line_ends_change_nothing(content):
    assert steps(read(content)) == STEPS


@pytest.mark.parametrize(
    ("content", "prices"),
    [
        ("40.5", [40.5]),
        ("40.5\r\n41.25\r\n", [40.5, 41.25]),
        ("40,5\n41,25\n42\n", [40.5, 41.25, 42]),
        ("Kurs\n40,5\n41,25\n", [40.5, 41.25]),
        ("Price, EUR\n40,5\n41,25\n", [40.5, 41.25]),
        ("ACME\n$1,040.50\n$1,041.25\n", [1040.5, 1041.25]),
        ("1 040,5\n1 041,25\n", [1040.5, 1041.25]),
        ("0\n40.5\n41.25\n", [40.5, 41.25]),
    ],
)
def test_one_pasted_column_is_the_prices(content, prices):
    assert steps(read(content)) == (prices, None, None)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Step,Price\n1,140\n2,141\n3,142\n", {}),
        ("1,140.0\n2,141.0\n3,142.0\n", {"price_column": "1"}),
    ],
)
def test_numbered_steps_are_not_one_column_of_numbers_with_commas(content, options):
    assert read(content, **options).prices == [140, 141, 142]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (codecs.BOM_UTF8 + b" \r\n", "empty"),
        (b"Date,Close\n", "no prices on line 1"),
        (b"%PDF-1.7", "a PDF"),
        (b"\x89PNG\r\n", "an image"),
        (b"\x1f\x8b\x08", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1", "damaged"),
        (b"7z\xbc\xaf\x27", "a 7z archive"),
        (b"<!DOCTYPE html><p>40.5", "HTML"),
        (b'{"error": "no such ticker"}', "The JSON holds no list of bars"),
        (b'[{"c": 40.5},\n', "The JSON is broken on line 2"),
        (b"40.5\n\x01\x02\x03", "not text"),
        ("40.5\n".encode("utf-16")[:-1], "not text"),
        (b"40.5,41.25,42", "one line"),
        (b'Date,Close\n2031-01-06,"40.5\n2031-01-07,41.25\n', "Line 2 has a quotation mark"),
        (b"Date,Close\n2031-01-06,40,5\n2031-01-07,41,25\n", "Line 2 has 3 cells but line 1 has 2"),
    ],
)
def test_a_file_that_is_no_table_of_prices_is_refused_with_its_cause(content, cause):
    assert cause in str(refusal(content))
