"""Which columns give the prices and the volumes."""

import pytest

from tests.blocksale.files.reading import read, refusal, table

BAR = table("Date,Open,Close,Volume,Trades", "2031-01-06,40.1,40.5,910,7")
SIDE_BY_SIDE = table(
    "Price,Close,Close,Volume,Volume",
    "Ticker,AAA,BBB,AAA,BBB",
    "Date,,,,",
    "2031-01-06,40.5,7.5,910,82",
)
STACKED = table(
    "Date,Symbol,Close", "2031-01-06,AAA,40.5", "2031-01-06,BBB,7.5", "2031-01-07,BBB,7.75"
)


def headed(header):
    return table(header, ",".join(f"{40 + index}.5" for index in range(header.count(",") + 1)))


@pytest.mark.parametrize(
    ("header", "price"),
    [
        ("Close,Last,Ask,Bid", "Bid"),
        ("Adj Close,Price,Last,Close", "Close"),
        ("Prev Close,Price,Last", "Last"),
        ("Open,Mid,Price", "Price"),
        ("Open,Adj Close", "Adj Close"),
        ("Bid Size,Close/Last", "Close/Last"),
        ("Sector close,Close", "Close"),
        ("askPrice,bidPrice", "bidPrice"),
        ("PX_OPEN,PX_LAST", "PX_LAST"),
        ("Volume,Forecast", "Forecast"),
    ],
)
def test_the_price_is_the_bid_else_the_close_else_the_last(header, price):
    found = read(headed(header))
    assert found.prices == [40.5 + header.split(",").index(price)]
    assert f"Prices are from '{price}'." in found.notes


@pytest.mark.parametrize("bid", ["", "0"])
def test_a_bid_that_is_never_quoted_gives_way_to_the_close(bid):
    assert read(table("Bid,Close", f"{bid},40.5", f"{bid},41.25")).prices == [40.5, 41.25]


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
@pytest.mark.parametrize(
    "header",
    [
        "Date;Open;Close;Volume",
        "Datum;Eröffnung;Schlusskurs;Stück",
        "Date;Ouverture;Clôture;Quantité",
        "Fecha;Apertura;Último;Volumen",
        "Data;Apertura;Chiusura;Volumi",
        "Data;Abertura;Fechamento;Quantidade",
        "Datum;Hoog;Slotkoers;Aantal",
        "Data;Otwarcie;Zamknięcie;Wolumen",
        "Datum;Högsta;Stängningskurs;Volym",
        "Дата;Открытие;Закрытие;Объём",
    ],
)
def test_headers_are_known_in_any_case_and_the_main_languages(header, case):
    found = read(table(case(header), "20310106;40,1;40,5;910"))
    assert (found.prices, found.volumes) == ([40.5], [910])
    assert found.timestamps == ["2031-01-06T00:00:00"]


@pytest.mark.parametrize(
    ("header", "volume"),
    [
        ("Close,Size,Volume", "Volume"),
        ("Close,Volume USD,Qty", "Qty"),
        ("Close,Avg Volume,Turnover", None),
        ("Bid,BidVolume,Ask Size", None),
    ],
)
def test_the_volume_is_of_shares_traded(header, volume):
    found = read(headed(header))
    assert found.columns.volume == volume
    assert (f"Volumes are from '{volume}'." if volume else "No traded volumes are read.") in (
        found.notes
    )


def test_a_volume_that_is_price_times_shares_is_passed_over():
    assert read(table("Close,Volume,Shares", "40.5,4050,100", "41,8200,200")).volumes == [100, 200]


def test_an_adjusted_close_after_a_bar_with_no_header_is_not_a_volume():
    content = table("40.1,40.9,40.0,40.5,20.25", "40.5,41.3,40.2,41.2,20.6")
    assert read(content, price_column="3").volumes is None


@pytest.mark.parametrize(
    ("content", "options", "prices", "volumes"),
    [
        *((BAR, {"price_column": name}, [40.1], [910]) for name in ("Open", " open ", "1")),
        (BAR, {"price_column": "", "volume_column": "trades"}, [40.5], [7]),
        (BAR, {"volume_column": "none"}, [40.5], None),
        (SIDE_BY_SIDE, {"price_column": "2"}, [7.5], [82]),
        (headed("AAA Close,BBB Close,BBB Volume"), {"price_column": "BBB Close"}, [41.5], [42.5]),
        (headed("AAA Close,BBB Close,BBB Volume"), {"price_column": "AAA Close"}, [40.5], None),
        (headed("Close,Volume,Close,Volume"), {"price_column": "2"}, [42.5], [43.5]),
        (STACKED, {"price_column": "bbb"}, [7.5, 7.75], None),
    ],
)
def test_parameters_choose_the_columns(content, options, prices, volumes):
    found = read(content, **options)
    assert (found.prices, found.volumes) == (prices, volumes)


@pytest.mark.parametrize(
    ("content", "wanted", "note"),
    [
        (SIDE_BY_SIDE, "Close", "Several columns are named 'Close', and the first is read."),
        (STACKED, "AAA", "Only the rows of 'AAA' are read."),
    ],
)
def test_the_choice_of_a_security_is_noted(content, wanted, note):
    found = read(content, price_column=wanted)
    assert found.prices == [40.5]
    assert note in " ".join(found.notes)


@pytest.mark.parametrize(
    ("content", "wanted", "cause"),
    [
        (SIDE_BY_SIDE, None, "several securities: set price_column to one of 1 ('Close', 'AAA')"),
        (headed("AAA,BBB"), None, "No header names a price"),
        (table("40.1;40.5", "40.5;41.25"), None, "The file has no header"),
        (table("Date,Close,Volume", "2031-01-06,,910"), None, "No row has a price in 'Close'"),
        (BAR, "Bid", "There is no column 'Bid'"),
        (BAR, "9", "There is no column '9'"),
        (BAR, "Date", "There are no numbers in 'Date'"),
    ],
)
def test_an_unclear_price_asks_for_price_column(content, wanted, cause):
    error = refusal(content, price_column=wanted)
    assert error.parameter == "price_column"
    assert cause in str(error)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (headed("Close,Volume,Vol"), {}, "Several columns hold volumes"),
        (headed("Close,Close,Volume"), {"price_column": "1"}, "which security the volumes belong"),
        (BAR, {"volume_column": "Close"}, "The prices are in 'Close'"),
        (BAR, {"volume_column": "Size"}, "There is no column 'Size'"),
    ],
)
def test_an_unclear_volume_asks_for_volume_column(content, options, cause):
    error = refusal(content, **options)
    assert error.parameter == "volume_column"
    assert cause in str(error)


def test_a_file_of_times_alone_is_refused():
    assert "No column holds prices" in str(refusal(table("Date,Name", "20310106,ACME")))


@pytest.mark.parametrize(
    ("header", "price"),
    [("last_close,close", 41.5), ("Last Close,Last", 41.5), ("Last Close,Open", 40.5)],
)
def test_a_last_close_is_the_price_only_if_there_is_no_other(header, price):
    assert read(table(f"Date,{header}", "2031-01-06,40.5,41.5")).prices == [price]
