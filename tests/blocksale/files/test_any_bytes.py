"""Whatever is sent, the reader refuses it or gives steps that a request takes."""

import io
import json
import random
import re
import zipfile
from collections import Counter

import pytest

from blocksale import Request
from blocksale.files import PriceFileError, Reading, read_prices
from tests.blocksale.files.reading import invented_bars, written
from tests.blocksale.files.test_containers import DOCUMENTS, ROWS
from tests.blocksale.files.test_dialects import BINANCE, DIALECTS, bloomberg
from tests.blocksale.files.test_vendors import ASIAN, DAILY, INTRADAY
from tests.blocksale.files.writers import WRITERS, workbook

TEXTS = [BINANCE, "Kurs\n1.040,5\n1.041\n", *(content for content, *_ in DIALECTS.values())]
PIECES = [
    *',;\t|"\n\r .-:/#0²€',
    *("", "null", "Total", "Close", "Volume", "Date", "Time", "Ticker", "1,234", "1e99", "1e-99"),
    *("9" * 40, "0.5", "47921", "1931270280", "01/02/03", "9:30", "24:00", "+23:59", "1 May 31"),
    *("0001-01-01", "9999-12-31", "1900-01-01", " Europe/Paris", "inf", "1e308", "\u0663"),
    "1e-310",
]
OPTIONS = {
    "price_column": [None, None, None, "0", "3", "4", "Close", "ACME"],
    "volume_column": [None, None, None, "1", "5", "none"],
    "security": [None] * 7 + ["ACME"],
    "day_first": [None, True, False],
}


def edited(text, chance):
    tokens = re.split(chance.choice([r"([,;\n<>])", r"(\W)"]), text)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(tokens))
        piece = chance.choice(chance.choice([PIECES, PIECES, tokens]))
        tokens[start : start + chance.choice([0, 1, 1, 1, 5])] = [piece]
    return "".join(tokens)


def edited_text(chance):
    encoding = chance.choice(["utf-8", "utf-8", "utf-16", "cp1252"])
    return edited(chance.choice(TEXTS), chance).encode(encoding, errors="replace")


def shuffled_pieces(chance):
    width, separator = chance.randint(1, 4), chance.choice(",;\t ")
    rows = (chance.choices(PIECES, k=width) for _ in range(chance.randint(1, 5)))
    return "\n".join(map(separator.join, rows)).encode()


def edited_sheet(chance, books=(bloomberg(), workbook(*ROWS))):  # noqa: B008
    source, file = zipfile.ZipFile(io.BytesIO(chance.choice(books))), io.BytesIO()
    with zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            part = source.read(name).decode()
            target.writestr(name, edited(part, chance) if "sheet1" in name else part)
    return file.getvalue()


def random_bytes(chance):
    content = bytearray(chance.choice(TEXTS).encode())
    start = chance.randrange(len(content))
    content[start : start + chance.choice([1, 1, 999])] = chance.randbytes(chance.choice([1, 50]))
    return chance.choice([b"", b"", b"", b"PK\x03\x04", b"\xff\xfe"]) + content


def edited_export(chance):
    header, line = chance.choice(
        [*DAILY.values(), *INTRADAY.values(), *(a[1:] for a in ASIAN.values())]
    )
    return edited(
        written(header, line, invented_bars(chance.choice([2, 7]), minutes=5)), chance
    ).encode()


def edited_json(chance):
    text = json.dumps(chance.choice(list(DOCUMENTS.values())))
    values = re.findall(r'"[^"]*"|[\d.]+', text)
    other = chance.choice(
        ["null", "[]", "{}", "[1.5]", '{"a": 1}', "true", "NaN", '"\\ud800"', "]"]
    )
    return text.replace(chance.choice(values), other, chance.choice([1, 9])).encode()


def damaged_container(chance, files=[write(ROWS) for write in WRITERS.values()]):  # noqa: B006, B008
    content = bytearray(chance.choice(files))
    content[chance.randrange(len(content))] = chance.randrange(256)
    return bytes(content)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("make", "count"),
    [
        *((make, 300) for make in (edited_text, shuffled_pieces, random_bytes, edited_json)),
        *((make, 60) for make in (edited_export, edited_sheet, damaged_container)),
    ],
)
def test_any_bytes_give_valid_steps_or_a_refusal(make, count):
    chance = random.Random(0)
    outcomes = Counter()
    for _ in range(count):
        options = {name: chance.choice(values) for name, values in OPTIONS.items()}
        try:
            found = read_prices(make(chance), **options)
        except PriceFileError as error:
            outcomes[error.parameter or "refused"] += 1
            continue
        assert Request(**found.steps, quantity=100, impact_bps=50).prices == found.prices
        assert found.model_dump_json()
        outcomes["read"] += 1
    assert {"read", "refused"} <= outcomes.keys() <= {"read", "refused", *Reading.model_fields}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("extreme", [3e-310, 1e308])
def test_an_extreme_number_in_a_column_that_is_not_read_does_no_harm(extreme):
    rows = [["Open", "High", "Low", "Close"], [2e-3, 4e-3, 1e-3, 3e-3], [extreme, 5.0, 2.0, 4.0]]
    rows.append([4e-3, extreme, 1e-3, 2e-3])
    assert read_prices(WRITERS["XLS"](rows)).prices == [3e-3, 4.0, 2e-3]


def test_half_a_character_in_a_json_key_becomes_a_question_mark():
    found = read_prices(b'{"\\ud800": [{"close": 3.5}, {"close": 4.5}]}')
    assert found.columns.sheet == "?"


def test_year_one_among_unix_times_is_no_time():
    found = read_prices(b"id,Close\n1931270280,3.5\n0001-01-01,4.5\n1931270280,4\n1931270280,5")
    assert (found.prices, found.timestamps) == ([3.5, 4.5, 4, 5], None)
