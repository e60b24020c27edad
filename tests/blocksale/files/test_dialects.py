"""Invented files, each laid out as one vendor lays out its exports."""

from datetime import datetime

import pytest

from tests.blocksale.files.reading import midnights, read, refusal, table
from tests.blocksale.files.writers import workbook

DIALECTS = {
    "Yahoo": (
        table(
            "Date,Open,High,Low,Close,Adj Close,Volume",
            "2031-01-06,40.100000,40.900000,40.000000,40.500000,7.100000,9100",
            "2031-01-07,null,null,null,null,null,null",
            "2031-01-08,40.500000,41.300000,40.200000,41.250000,7.200000,0",
        ),
        ("Close", "Volume", "Date"),
        ([40.5, 41.25], [9100, 0], midnights("2031-01-06", "2031-01-08")),
    ),
    "yfinance": (
        table(
            "Price,Close,High,Low,Open,Volume",
            "Ticker,ACME,ACME,ACME,ACME,ACME",
            "Datetime,,,,,",
            "2031-01-06 14:30:00+00:00,40.50000762939453,40.9,40.0,40.1,0",
            "2031-01-06 14:31:00+00:00,41.25,41.3,40.2,40.5,820",
        ),
        ("Close", "Volume", "Datetime"),
        (
            [40.50000762939453, 41.25],
            [0, 820],
            ["2031-01-06T14:30:00+00:00", "2031-01-06T14:31:00+00:00"],
        ),
    ),
    "Investing.com": (
        table(
            '\ufeff"Date","Price","Open","High","Low","Vol.","Change %"',
            '"01/13/2031","2,041.25","2,040.50","2,041.30","2,040.20","1.2M","0.04%"',
            '"01/10/2031","2,040.50","2,040.10","2,040.90","2,040.00","910.55K","-0.31%"',
        ),
        ("Price", "Vol.", "Date"),
        ([2040.5, 2041.25], [910_550, 1_200_000], midnights("2031-01-10", "2031-01-13")),
    ),
    "Alpha Vantage": (
        table(
            "timestamp,open,high,low,close,volume",
            "2031-01-06 09:32:00,40.5000,41.3000,40.2000,41.2500,820",
            "2031-01-06 09:31:00,40.1000,40.9000,40.0000,40.5000,9100",
        ),
        ("close", "volume", "timestamp"),
        ([40.5, 41.25], [9100, 820], ["2031-01-06T09:31:00", "2031-01-06T09:32:00"]),
    ),
    "Finam": (
        table(
            "<TICKER>;<PER>;<DATE>;<TIME>;<OPEN>;<HIGH>;<LOW>;<CLOSE>;<VOL>",
            "ACME;60;310106;180000;40.1000000;40.9000000;40.0000000;40.5000000;9100",
            "ACME;60;310107;100000;40.5000000;41.3000000;40.2000000;41.2500000;820",
        ),
        ("<CLOSE>", "<VOL>", "<DATE> + <TIME>"),
        ([40.5, 41.25], [9100, 820], ["2031-01-06T18:00:00", "2031-01-07T10:00:00"]),
    ),
    "Dukascopy": (
        table(
            "Gmt time,Ask,Bid,AskVolume,BidVolume",
            "16.01.2031 14:30:00.125,40.61400000000001,40.506,0.015,0.015",
            "16.01.2031 14:30:00.750,40.633,40.51700000000001,0.015,0.015",
        ),
        ("Bid", None, "Gmt time"),
        (
            [40.506, 40.51700000000001],
            None,
            ["2031-01-16T14:30:00.125000", "2031-01-16T14:30:00.750000"],
        ),
    ),
    "NSE India": (
        "\ufeffDate ,series ,OPEN ,PREV. CLOSE ,ltp ,close ,vwap ,VOLUME ,VALUE ,No of trades \r\n"
        '07-Jan-31,EQ,40.5,40.5,41.2,41.25,41,"1,20,00,000","49,20,00,000.00","1,02,300"\r\n'
        '06-Jan-31,EQ,40.1,40,40.4,40.5,40,"91,00,500","36,40,20,000.00","98,100"\r\n',
        ("close", "VOLUME", "Date"),
        ([40.5, 41.25], [9_100_500, 12_000_000], midnights("2031-01-06", "2031-01-07")),
    ),
    "Interactive Brokers": (
        table(
            "DateTime,Open,High,Low,Close,Volume",
            "2031-03-07T20:59:00.000+0000,40.1,40.9,40,40.5,9100",
            "2031-03-10T13:30:00.000+0000,40.5,41.3,40.2,41.25,820",
        ),
        ("Close", "Volume", "DateTime"),
        ([40.5, 41.25], [9100, 820], ["2031-03-07T20:59:00+00:00", "2031-03-10T13:30:00+00:00"]),
    ),
    "ariva.de": (
        table(
            "Datum;Erster;Hoch;Tief;Schlusskurs;Stuecke;Volumen",
            "2031-01-07;40,50;41,30;40,20;41,25;1.200.000;49.500.000",
            "2031-01-06;40,10;40,90;40,00;40,50;910.000;36.855.000",
            "2031-01-08;41,20;42,10;41,00;42,00;1.000.000;42.000.000",
        ),
        ("Schlusskurs", "Stuecke", "Datum"),
        (
            [40.5, 41.25, 42],
            [910_000, 1_200_000, 1_000_000],
            midnights("2031-01-06", "2031-01-07", "2031-01-08"),
        ),
    ),
    "Polygon": (
        "datetime,open,high,low,close,volume,vwap,transactions\r\n"
        "2031-03-07 19:59:00-05:00,40.1,40.9,40.0,40.5,9100.0,40.4412,61\r\n"
        "2031-03-10 04:00:00-04:00,40.5,41.3,40.2,41.25,820.0,40.9031,7\r\n",
        ("close", "volume", "datetime"),
        ([40.5, 41.25], [9100, 820], ["2031-03-07T19:59:00-05:00", "2031-03-10T04:00:00-04:00"]),
    ),
    "pandas": (
        table(
            "Date,Open,High,Low,Close,Volume",
            "2031-01-06 04:00:00,40.1,40.9,40.0,40.5,9100.0",
            "2031-01-06 19:59:00,40.5,41.3,40.2,41.25,820.0",
        ),
        ("Close", "Volume", "Date"),
        ([40.5, 41.25], [9100, 820], ["2031-01-06T04:00:00", "2031-01-06T19:59:00"]),
    ),
}

BINANCE = table(
    "1924992000000,40.10000000,40.90000000,40.00000000,40.50000000,910.5,1924995599999,36875.2,61,0",
    "1924995600000,40.50000000,41.30000000,40.20000000,41.25000000,82.25,1924999199999,3392.8,17,0",
)


def bloomberg():
    def line(*blocks):
        return [None, None, *(cell for block in blocks for cell in (*block, None))]

    first, second, third = (datetime(2031, 1, day) for day in (6, 7, 8))
    return workbook(
        [],
        [None, "Values only, pasted from the terminal"],
        [],
        line(*([f"{ticker} US Equity", None, None] for ticker in ("AAA", "BBB", "CCC"))),
        line(*[["Date", "PX_LAST", "PX_OPEN"]] * 3),
        line([first, 40.5, 40.1], [first, 7.5, 7.4], [second, 90.5, 90.1]),
        line([second, 41.25, 40.5], [second, 7.75, 7.5], [third, 91.5, 90.6]),
        line([third, 42, 41.2], [third, 7.25, 7.7]),
        [None, None, "New days go below"],
        [None, None, datetime(2031, 1, 9)],
    )


@pytest.mark.parametrize(("content", "columns", "steps"), DIALECTS.values(), ids=DIALECTS)
def test_an_export_is_read_with_no_parameters(content, columns, steps):
    found = read(content)
    assert (found.columns.price, found.columns.volume, found.columns.time) == columns
    assert (found.prices, found.volumes, found.timestamps) == steps


@pytest.mark.parametrize("column", [None, "4"])
def test_binance_has_no_header_but_its_bars_show(column):
    found = read(BINANCE, price_column=column)
    assert (found.prices, found.volumes) == ([40.5, 41.25], [910.5, 82.25])
    assert found.timestamps == ["2031-01-01T00:00:00+00:00", "2031-01-01T01:00:00+00:00"]


def test_bloomberg_offers_each_security_by_its_ticker():
    error = refusal(bloomberg())
    assert error.parameter == "price_column"
    assert "several securities" in str(error)
    assert "7 ('PX_LAST', 'BBB US Equity')" in str(error)


@pytest.mark.parametrize(
    ("column", "prices", "days"),
    [("3", [40.5, 41.25, 42], "678"), ("7", [7.5, 7.75, 7.25], "678"), ("11", [90.5, 91.5], "78")],
)
def test_bloomberg_gives_each_security_its_own_dates(column, prices, days):
    found = read(bloomberg(), price_column=column)
    assert found.prices == prices
    assert found.timestamps == midnights(*(f"2031-01-0{day}" for day in days))
