"""Frames, open files and lists of dicts."""

import io

import pandas as pd
import polars as pl
import pytest

from blocksale import forecast, read_prices
from tests.blocksale.files.reading import assert_reads, invented_bars, written

BARS = invented_bars(12, minutes=5)
TEXT = written("Time,Close,Volume", "{t},{c},{v}", BARS)
RECORDS = [{"Time": bar.t, "Close": bar.c, "Volume": bar.v} for bar in BARS]
PANDAS, POLARS = pd.DataFrame(RECORDS), pl.DataFrame(RECORDS)
INDEXED = PANDAS.set_index("Time")
SOURCES = {
    "an open file": io.BytesIO(TEXT.encode()),
    "an open text file": io.StringIO(TEXT),
    "dicts": RECORDS,
    "pandas": PANDAS,
    "pandas, newest first": PANDAS[::-1],
    "times as the index": INDEXED,
    "an index with no name": INDEXED.rename_axis(None),
    "an index with a zone": INDEXED.tz_localize("America/New_York"),
    "periods": INDEXED.to_period("5min"),
    "32 bits": INDEXED.astype({"Close": "float32", "Volume": "Int32"}),
    "an index of two levels": PANDAS.assign(Symbol="ACME").set_index(["Symbol", "Time"]),
    "a row of nothing": PANDAS.convert_dtypes().reindex(range(13)),
    "Polars": POLARS,
    "Polars, lazy": POLARS.lazy(),
    "Polars, odd types": POLARS.with_columns(
        pl.col("Close").cast(pl.Float32), flags=pl.lit([1, 2]), raw=pl.lit(b"\xff")
    ),
}


@pytest.mark.parametrize("name", SOURCES)
def test_each_way_to_hold_bars_gives_the_same_ones(name):
    assert_reads(read_prices(SOURCES[name]), BARS)


def test_tickers_under_the_columns_names_choose_a_security():
    both = pd.concat({"AAA": INDEXED * 2, "BBB": INDEXED}, axis=1).swaplevel(axis=1)
    assert_reads(read_prices(both, security="BBB"), BARS)


@pytest.mark.parametrize(
    "series", [INDEXED["Close"], pd.Series([b.c for b in BARS]), POLARS["Close"]]
)
def test_a_series_is_a_column_of_prices(series):
    assert read_prices(series).prices == [bar.c for bar in BARS]


def test_a_frame_gives_the_forecast_of_its_file():
    expected = forecast("examples/history.csv", quantity=5_000).request
    for frame in (pd.read_csv("examples/history.csv"), pl.read_csv("examples/history.csv")):
        assert forecast(frame, quantity=5_000).request["volumes"] == expected["volumes"]


def test_anything_else_is_told_what_would_do():
    with pytest.raises(TypeError, match=r"a pandas or Polars frame.* not int"):
        read_prices(7)
