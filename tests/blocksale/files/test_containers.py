"""Archives, the other workbooks, Parquet and JSON."""

import gzip
import io
import json
import subprocess
import sys

import pandas as pd
import pytest
from arro3.core import Array, DataType, Field, Schema, Table
from arro3.io import write_parquet

from blocksale.files.formats.native_process import period_start
from tests.blocksale.files.reading import assert_reads, invented_bars, midnights, read, refusal
from tests.blocksale.files.writers import (
    WRITERS,
    as_csv,
    parquet_of,
    workbook,
    zipped,
)

BARS = invented_bars(7)
NAMES = ["Date", "Open", "High", "Low", "Close", "Volume"]
ROWS = [NAMES, *([f"{bar.t:%F}", *bar[1:6]] for bar in BARS)]
OTHER = [["Close"], [7.5], [7.75]]
SECONDS = [86_400 * (bar.t.toordinal() - 719_163) for bar in BARS]
COLUMNS = {name.lower(): cells for name, *cells in zip(*ROWS, strict=True)}


def records(names, times=COLUMNS["date"], cell=lambda value: value):
    rows = ([time, *map(cell, row[1:])] for time, row in zip(times, ROWS[1:], strict=True))
    return [dict(zip(names, row, strict=True)) for row in rows]


MILLISECONDS = [1_000 * second for second in SECONDS]
DOCUMENTS = {
    "a list": records(NAMES),
    "Polygon": {"ticker": "ACME", "results": records("tohlcv", MILLISECONDS), "count": 7},
    "Alpaca": {"bars": {"ACME": records("tohlcv")}, "next_page_token": None},
    "Twelve Data": {"meta": {"symbol": "ACME"}, "values": records(NAMES, cell=str)[::-1]},
    "Alpha Vantage": {
        "Meta Data": {"2. Symbol": "ACME"},
        "Time Series (Daily)": {
            row[0]: {f"{i}. {NAMES[i].lower()}": str(row[i]) for i in range(1, 6)}
            for row in ROWS[:0:-1]
        },
    },
    "Finnhub": {"s": "ok", "t": SECONDS} | {k[0]: COLUMNS[k] for k in list(COLUMNS)[1:]},
    "Yahoo": {
        "chart": {
            "result": [
                {
                    "meta": {"validRanges": ["1d", "5d"], "tradingPeriods": [[{"start": 1}]]},
                    "timestamp": SECONDS,
                    "events": {"dividends": {str(SECONDS[1]): {"amount": 0.2, "date": 1}}},
                    "indicators": {
                        "quote": [{k: COLUMNS[k] for k in list(COLUMNS)[1:]}],
                        "adjclose": [{"adjclose": COLUMNS["low"]}],
                    },
                }
            ]
        }
    },
    "Binance": [
        [t, *map(str, row[1:]), t + 1] for t, row in zip(MILLISECONDS, ROWS[1:], strict=True)
    ],
    "Coinbase": [[t, b.l, b.h, b.o, b.c, b.v] for t, b in zip(SECONDS, BARS, strict=True)][::-1],
    "OANDA": {
        "candles": [
            {"volume": b.v, "time": str(b.t), "mid": dict(zip("ohlc", b[1:5], strict=True))}
            for b in BARS
        ]
    },
    "Tushare": {"code": 0, "data": {"fields": NAMES, "items": ROWS[:0:-1]}},
    "pandas, split": {
        "columns": NAMES[1:],
        "index": MILLISECONDS,
        "data": [r[1:] for r in ROWS[1:]],
    },
    "pandas, columns": {
        name: dict(zip(map(str, MILLISECONDS), COLUMNS[name], strict=True))
        for name in ("close", "volume")
    },
    "pandas, numbered rows": {name: dict(enumerate(cells)) for name, cells in COLUMNS.items()},
    "pandas, table": {"schema": {"fields": [{"name": "Date"}]}, "data": records(NAMES)},
    "trades": {"trades": [{"t": str(b.t), "p": b.c, "s": b.v, "c": ["@"]} for b in BARS]},
    "trades with coded conditions": [
        {"conditions": [12, 37], "sip_timestamp": 10**9 * t, "price": b.c, "size": b.v}
        for t, b in zip(SECONDS, BARS, strict=True)
    ],
}


@pytest.mark.parametrize("container", WRITERS)
def test_each_container_gives_the_same_steps(container):
    assert_reads(read(WRITERS[container](ROWS)), BARS)


@pytest.mark.parametrize("name", DOCUMENTS)
def test_each_shape_of_json(name):
    assert_reads(read(json.dumps(DOCUMENTS[name], indent=1)), BARS)


def test_json_lines_keep_their_nanoseconds_and_nested_fields():
    lines = (
        {
            "hd": {"ts_event": 10**9 * t + 60, "publisher_id": 2},
            "close": round(b.c * 1e9),
            "volume": b.v,
        }
        for t, b in zip(SECONDS, BARS, strict=True)
    )
    assert_reads(read("\r\n".join(map(json.dumps, lines))), BARS)


def test_parquet_gives_its_typed_times_and_short_floats():
    zoned = DataType.timestamp("s", tz="America/New_York")
    found = read(
        parquet_of(
            {
                "close": Array([44.09, None, 44.34], DataType.float32()),
                "__index_level_0__": Array(SECONDS[:3], DataType.int64()).cast(zoned),
            }
        )
    )
    assert found.prices == [44.09, 44.34]
    assert found.timestamps == ["2031-01-26T19:00:00-05:00", "2031-01-28T19:00:00-05:00"]


@pytest.mark.parametrize(
    "files",
    [
        {"data/": "", "data/ACME.csv": as_csv(ROWS), "__MACOSX/data/._ACME.csv": "\0"},
        {"ACME.csv": as_csv(ROWS), "status.txt": "1 gap", "metadata.json": "{}"},
        {"README.txt": "Prices of 2031", "ACME.txt": as_csv(ROWS)},
        {"ACME.xlsx": workbook(*ROWS)},
        {"ACME.csv.gz": gzip.compress(as_csv(ROWS))},
    ],
)
def test_a_zip_gives_its_one_table(files):
    assert_reads(read(zipped(files)), BARS)


@pytest.mark.parametrize(
    ("content", "sheets"),
    [
        (
            zipped({"a/BETA.csv": as_csv(OTHER), "a/ACME.csv": as_csv(ROWS)}),
            ["a/BETA.csv", "a/ACME.csv"],
        ),
        (
            json.dumps({"bars": {"BETA": records(NAMES)[:2], "ACME": records(NAMES)}}),
            ["BETA", "ACME"],
        ),
        (workbook(BETA=OTHER, ACME=ROWS), ["BETA", "ACME"]),
    ],
    ids=["ZIP", "JSON", "XLSX"],
)
def test_one_of_several_tables_is_chosen_as_a_sheet_or_as_a_security(content, sheets):
    error = refusal(content)
    assert (error.parameter, error.preview.sheets) == ("sheet", sheets)
    for options in ({"sheet": sheets[1]}, {"sheet": 1}, {"security": "acme"}):
        assert_reads(found := read(content, **options), BARS)
        assert found.columns.sheet == sheets[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({}), "holds no table"),
        (gzip.compress(as_csv(ROWS))[:-9], "damaged"),
        (gzip.compress(gzip.compress(gzip.compress(b"40.5"))), "packed three times"),
        (WRITERS["Parquet"](ROWS)[:-9], "The Parquet file is damaged"),
        (WRITERS["XLS"](ROWS)[:900], "The workbook is damaged"),
    ],
    ids=["empty ZIP", "cut gzip", "nested", "cut Parquet", "cut XLS"],
)
def test_a_broken_container_is_refused_with_its_cause(content, cause):
    assert cause in str(refusal(content))


def test_the_library_loads_no_reader_of_workbooks_or_parquet():
    code = "import blocksale, sys; blocksale.read_prices(b'40.5'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"python_calamine", "arro3", "charset_normalizer"}.isdisjoint(loaded)


@pytest.mark.parametrize("name", ["./bars.csv", "../a/bars.csv", ".\\bars.csv", ".data/bars.csv"])
def test_a_zip_member_is_read_whatever_its_path(name):
    assert_reads(read(zipped({"./": "", name: as_csv(ROWS), "./README": "Bars"})), BARS)


@pytest.mark.parametrize(
    "frequency", ["ns", "ms", "s", "5min", "h", "D", "W", "W-WED", "M", "Q", "Q-MAR", "Y-JUN"]
)
def test_a_period_starts_where_pandas_says(frequency):
    period = pd.Period("2031-01-27 09:35", frequency)
    assert period_start(period.ordinal, period.freqstr) == period.start_time


def test_parquet_with_periods_and_an_unused_column_that_python_cannot_hold():
    periods = {"ARROW:extension:name": "pandas.period", "ARROW:extension:metadata": '{"freq": "B"}'}
    # Business days since Thursday the 1st of January 1970: the next Friday and Monday.
    days = Array([5 * 3_000 + 1, 5 * 3_000 + 2], DataType.int64())
    far = Array([2**62] * 2, DataType.int64()).cast(DataType.timestamp("ms"))
    arrays = [days, Array([40.5, 41.5], DataType.float64()), far]
    names = [("Date", periods), ("Close", None), ("Expiry", None)]
    fields = [Field(n, a.type, metadata=m) for (n, m), a in zip(names, arrays, strict=True)]
    write_parquet(Table.from_arrays(arrays, schema=Schema(fields)), file := io.BytesIO())
    found = read(file.getvalue())
    assert (found.timestamps, found.prices) == (midnights("2027-07-02", "2027-07-05"), [40.5, 41.5])
