import numpy as np
import pandas as pd
import pytest

from blocksale import PriceFileError
from blocksale.baskets.forecasts.order_list import read_list

PAIR = [("LOW", {"side": "sell", "quantity": 12_000}), ("NA", {"side": "buy", "quantity": 1_500})]


def read(source, side=None):
    source = source.encode() if isinstance(source, str) else source
    return [
        (each.security, each.options | each.terms) for each in read_list(source, side, None, [])
    ]


@pytest.mark.parametrize(
    "source",
    [
        "security,side,quantity\nLOW,sell,12000\nNA,buy,1500\n",
        'Switch\n\nName,Symbol,B/S,Qty\nLowe,LOW,SS,"12,000"\nBank,NA,B,"1,500"\nTotal,,,"13,500"\n',
        "Ticker;Shares\nLOW;-12.000,00\nNA;1.500,00\nIDLE;0,00\n",
        'Ticker,Shares\nLOW,"(12,000)"\nNA,"1,500"\n',
        "Ticker\tAction\tShares\tOrderQty\tValue\nLOW\tSell\t9\t-12000\t5\nNA\tCover\t9\t1500\t5\n",
        [{"security": name, **fields} for name, fields in PAIR],
        pd.DataFrame({"Ticker": ["LOW", "NA"], "Quantity": [-12_000.0, 1_500.0], "Price": np.nan}),
    ],
)
def test_a_list_is_read_as_spreadsheets_save_it(source):
    assert read(source) == PAIR


def test_columns_give_each_security_its_own_terms():
    listed = (
        "Ticker,Qty,Lot size,Max participation,Exchange,Price\nA,8%,100,12.5%,XLON,\nB,5,,0.1,,9.5"
    )
    assert read(listed, "sell") == [
        (
            "A",
            {
                "side": "sell",
                "quantity": "8%",
                "lot_size": 100,
                "max_participation": 0.125,
                "exchange": "XLON",
            },
        ),
        ("B", {"side": "sell", "quantity": 5, "max_participation": 0.1, "price": 9.5}),
    ]
    assert read("Ticker,Notional\nA,-2500000") == [("A", {"side": "sell", "value": 2.5e6})]


def test_all_rows_at_fault_are_named_at_once():
    rows = "A,Hold,5 B,Buy,-5 C,Sell,1.5 D,Sell, ,Buy,5 E,Buy,5 e,Sell,5 F,Buy,5"
    with pytest.raises(PriceFileError) as caught:
        read("Ticker,Side,Qty\n" + rows.replace(" ", "\n"))
    assert [line[:40] for line in str(caught.value).splitlines()] == [
        "A on line 2: The side cannot be read: wr",
        "B on line 3: The side and the quantity's",
        "C on line 4: The quantity is not whole: ",
        "D on line 5: The quantity is missing: gi",
        "Line 6: The security is missing: name it",
        "E on line 7 and e on line 8: The securit",
    ]


@pytest.mark.parametrize(
    ("source", "side", "words"),
    [
        ("Ticker,Qty\nA,5\nB,6", None, "set side"),
        ("Ticker,Qty\nA,5\nB,-6", "sell", "A on line 2: The side and"),
        ("Ticker,Side\nA,Buy", None, "No header names the quantities"),
        ("Ticker,Qty,Ccy\nA,5,USD\nB,-6,JPY", None, "JPY, USD, and a basket has one currency"),
        ("Ticker,Qty,Half spread bps\nA,-5,2%", None, "'2%' is no half_spread_bps"),
        ("Ticker,Qty,Max participation\nA,-5,#N/A", None, "'#N/A' is no max_participation"),
    ],
)
def test_what_a_list_leaves_open_is_asked_for(source, side, words):
    with pytest.raises(PriceFileError, match=words):
        read(source, side)
