"""Brokers' exports of one sale: 1,200 at 51.4, 800 at 51.31 and 1,500 at 51.02."""

import json
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pandas as pd
import pytest

from blocksale.files import PriceFileError
from blocksale.files.fills.reader import Wanted, read_fills
from blocksale.files.sides import side_of
from tests.blocksale.files.reading import table
from tests.blocksale.files.writers import workbook

NEW_YORK = ZoneInfo("America/New_York")
SALE = [("09:31:05", 1200, 51.4), ("10:02:44", 800, 51.31), ("12:15:00", 1500, 51.02)]


def rows(line):
    """`line` is a format with t, utc, n, p and i, and the running figures cum and avg."""
    lines, cum, value = [], 0, 0
    for i, (t, n, p) in enumerate(SALE, 1):
        cum, value = cum + n, value + n * p
        utc = f"{int(t[:2]) + 4}{t[2:]}"
        lines.append(line.format(t=t, utc=utc, n=n, p=p, i=i, cum=cum, avg=f"{value / cum:.8f}"))
    return lines


def read(source, side="sell", **wanted):
    source = source.encode() if isinstance(source, str) else source
    return read_fills(source, Wanted(side, day=date(2025, 5, 6), **wanted))


def assert_is_the_sale(fills):
    local = [time.astimezone(NEW_YORK) if time.tzinfo else time for time in fills.times]
    assert [f"{time:%F %T}" for time in local] == [f"2025-05-06 {t}" for t, _, _ in SALE]
    assert fills.shares == [n for _, n, _ in SALE]
    assert fills.prices == pytest.approx([p for _, _, p in SALE])


PLAIN = "Time,Side,Qty,Price"
PLAIN_ROWS = rows("2025-05-06 {t},S,{n},{p}")
RECORDS = [{"time": f"2025-05-06T{t}", "side": "sell", "qty": n, "price": p} for t, n, p in SALE]
CELLS = [list(RECORDS[0]), *(list(record.values()) for record in RECORDS)]
LAYOUTS = {
    "FIX, with the order's limit and size": table(
        "Side,OrderQty,Price,ExecType,OrdStatus,TransactTime,LastQty,LastPx,CumQty,AvgPx",
        "2,5000,50,0,0,20250506-13:30:00.000,0,0,0,0",
        *rows("2,5000,50,F,1,20250506-{utc}.000,{n},{p},{cum},{avg}"),
        "2,5000,50,4,4,20250506-21:00:00.000,0,0,3500,51.2166",
    ),
    "FIX's tags": table("55,54,60,32,31", *rows("ACME,5,20250506-{utc},{n},{p}")),
    "running figures alone": table(
        "Side,Price,TransactTime,CumQty,AvgPx", *rows("2,50,20250506-{utc},{cum},{avg}")[::-1]
    ),
    "a running average beside the price": table(
        "Time,Qty,Price,Avg Price", *rows("2025-05-06 {t},{n},{p},{avg}")
    ),
    "child orders, one cancelled in part": table(
        "Time,Action,Quantity,Filled,Price,Avg Price,Status",
        *rows("2025-05-06 {t},Sell Short,2000,{n},50,{p},Cancelled"),
        "2025-05-06 13:00:00,Sell,2000,0,53,,Working",
    ),
    "signed, with a total": table(
        "Date/Time,Quantity,T. Price", *rows('"2025-05-06, {t}",-{n},{p}'), "Total,-3500,"
    ),
    "orders above their executions": table(
        "LevelOfDetail,DateTime,Quantity,TradePrice",
        "ORDER,20250506;093105,-3500,51.2166",
        *(row.replace(":", "") for row in rows("EXECUTION,20250506;{t},-{n},{p}")),
    ),
    "day first, and other dates": table(
        "Settle Date,Order Time,Trade Date,Exec Time,B/S,Shares,Price",
        *rows("07/05/2025,09:00:00,06/05/2025,{t},SLD,{n},{p}"),
    ),
    "German": table(
        "Datum;Uhrzeit;Typ;Stück;Kurs",
        *(row.replace(".", ",") for row in rows("06-05-2025;{t};Verkauf;{n};{p}")),
    ),
    "a statement": table(
        "Account 123",
        "Run Date,Action,Symbol,Quantity,Price ($),Amount ($)",
        *rows("05/06/2025 {t},YOU SOLD ACME CORP,ACME,{n},${p},999"),
        "05/06/2025 13:00:00,DIVIDEND,ACME,,,12.5",
    ),
    "overlapping exports": table(f"ExecID,{PLAIN}", *rows("{i},2025-05-06 {t},S,{n},{p}") * 2),
    "codes that pandas wrote as floats": table(
        "Side,ExecType,ExecRefID,Time,Qty,Price", *rows("2.0,1.0,0.0,2025-05-06 {t},{n}.0,{p}")
    ),
    "a full row of totals": table(
        "Time,Qty,Price", *rows("2025-05-06 {t},{n},@{p}"), "Total,3500,51.2166"
    ),
    "totals with no label": table(PLAIN, *PLAIN_ROWS, ",,3500,51.2166"),
    "a subtotal, and an order above its trades": table(
        "DataDiscriminator,Symbol,Date/Time,Quantity,Price / share",
        "Order,ACME,2025-05-06 09:31:05,-3500,51.2166",
        *rows("Trade,ACME,2025-05-06 {t},-{n},{p}"),
        "Trade,ACME Total,,-3500,51.2166",
    ),
    "Unix times": table(
        "ts,size,px",
        *(f"{pd.Timestamp(f'2025-05-06T{t}-04:00').value},{n},{p}" for t, n, p in SALE),
    ),
    "JSON": json.dumps({"account": "A", "fills": RECORDS}),
    "dicts": RECORDS,
    "a frame": pd.DataFrame(RECORDS).astype({"time": "datetime64[ns]"}).set_index("time"),
    "a workbook": workbook(Summary=[["Qty", "Price"], [3500, 51.2]], Fills=CELLS),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_same_fills(name):
    assert_is_the_sale(read(LAYOUTS[name]))


def changed(header, wrong, *changes):
    first, _, last = rows("{i},,F,2025-05-06 {t},{n},{p}")
    return table(f"ExecID,ExecRefID,{header},Time,Qty,Price", first, *wrong, last, *changes)


MISPRICED, RIGHT = "2,,F,2025-05-06 10:02:44,800,52.31", "2,,F,2025-05-06 10:02:44,800,51.31"
EXTRA = "9,,F,2025-05-06 11:00:00,300,51.2"
CHANGES = {
    "corrected at night": changed("ExecType", [MISPRICED], "4,2,G,2025-05-06 21:00:00,800,51.31"),
    "corrected twice": changed(
        "ExecType",
        [MISPRICED],
        "4,2,G,2025-05-06 17:00:00,700,51.3",
        "5,4,G,2025-05-06 18:00:00,800,51.31",
    ),
    "by its own id": changed("Status", [MISPRICED], "2,,Amended,2025-05-06 17:00:00,800,51.31"),
    "by its time": changed("Event", [MISPRICED], ",,Correction,2025-05-06 10:02:44,800,51.31"),
    "by a reference alone": changed("Venue", [MISPRICED], "4,2,X,2025-05-06 17:00:00,800,51.31"),
    "busted by its id alone": changed("ExecType", [RIGHT, EXTRA], "4,9,H,2025-05-06 17:00:00,0,0"),
    "cancelled by its id": changed(
        "ExecType", [RIGHT, EXTRA], "4,9,4,2025-05-06 17:00:00,300,51.2"
    ),
    "cancelled as in FIX 4.2": changed(
        "ExecTransType", [RIGHT, EXTRA], "4,9,1,2025-05-06 17:00:00,300,51.2"
    ),
    "marked in its own row": changed("Status", [RIGHT, EXTRA.replace("F", "Busted")]),
    "reversed by its sign": changed("Venue", [RIGHT, EXTRA], ",,X,2025-05-06 17:00:00,-300,51.2"),
    "an order cancelled": changed("Status", [RIGHT], "4,,Canceled,2025-05-06 16:00:00,1500,53"),
}


@pytest.mark.parametrize("name", CHANGES)
def test_corrections_and_cancels_leave_the_fills_that_stand_and_say_so(name):
    header, *lines = CHANGES[name].splitlines()
    fills = read(table(f"{header},Side", *(f"{line},S" for line in lines)))
    assert_is_the_sale(fills)
    assert "correction" in fills.notes[-1] or "cancel" in fills.notes[-1]


TWO = table(
    f"Symbol,ISIN,{PLAIN}",
    *(f"ACME US Equity,US01,{row}" for row in PLAIN_ROWS),
    "BETA,US02,2025-05-06 11:00:00,B,300,18.2",
)


@pytest.mark.parametrize("wanted", [{"security": "acme"}, {"security": "US01"}, {"price": 51}])
def test_other_securities_are_left_out_by_name(wanted):
    fills = read(TWO, **wanted)
    assert_is_the_sale(fills)
    assert any(note.startswith("Left out for being in") for note in fills.notes)
    assert bool(fills.warnings) == ("price" in wanted)


@pytest.mark.parametrize(
    ("content", "wanted", "cause"),
    [
        (TWO, {}, "several securities: set security to one of 'ACME US EQUITY', 'BETA'"),
        (TWO, {"security": "GAMMA"}, "No fills are of 'GAMMA'"),
        (table(PLAIN, *PLAIN_ROWS), {"side": "buy"}, "lines 2, 3, 4 are sales"),
        (table(PLAIN, *PLAIN_ROWS, "2025-05-06 13:00,B,-800,51.31"), {}, "line 5 are purchases"),
        (LAYOUTS["signed, with a total"], {"side": "buy"}, "are sales"),
        (table(PLAIN, "2025-05-06 13:00,X,800,51.31"), {}, "'X' in 'Side' is no side"),
        (table(PLAIN, "2025-05-06 13:00,S,800,"), {}, "Line 2 lacks its shares or a"),
        (table(PLAIN, "2025-05-06 13:00,S,,51.31"), {}, "Line 2 lacks its shares or a"),
        (table(PLAIN, *PLAIN_ROWS, "2025-05-06 13:00,S,-50,51.31"), {}, "not clear which"),
        (table("Time,Qty", "2025-05-06 13:00,800"), {}, "No header names the fills' price"),
        (
            table("Time,LastQty,Price,AvgPx", *rows("{t},{n},50,{avg}")),
            {},
            "names the fills' price",
        ),
        (table("Time,Filled,Avg Price", *rows("{t},{cum},{avg}")), {}, "only rise"),
        (changed("ExecType", [RIGHT], "4,2,C,2025-05-06 16:00,800,51.31"), {}, "which or how"),
        (table("Qty,Price", "800,51.31"), {}, "No header names the fills' times"),
        (changed("Status", [RIGHT], ",,Cancel,2025-05-06 16:00,800,51.31"), {}, "may cancel"),
        (changed("Status", [RIGHT], ",,Correct,2025-05-06 16:00,80,51.3"), {}, "not clear which"),
    ],
)
def test_a_doubt_gets_a_question(content, wanted, cause):
    with pytest.raises(PriceFileError, match=cause):
        read(content, **wanted)


def test_a_mark_that_is_not_known_is_doubted():
    fills = read(changed("Status", [RIGHT.replace("F", "Parked")]))
    assert fills.warnings == [
        "Rows marked 'Parked' are counted as fills: delete them if they are not."
    ]


@pytest.mark.parametrize(
    ("header", "cells", "fees"),
    [
        ("IBCommission,IBCommissionCurrency", "-2.5,USD", 7.5),
        ("Commission,SEC Fee", "2,0.125", 6.375),
        ("Commission,Total Fees", "2,3", 9),
    ],
)
def test_fees_are_a_cost_whatever_their_sign(header, cells, fees):
    assert sum(read(table(f"{PLAIN},{header}", *(f"{r},{cells}" for r in PLAIN_ROWS))).fees) == fees


def test_a_stated_zone_overrules_that_of_fix():
    fills = read(table("TransactTime,LastQty,LastPx", "20250506-09:31:05,1,9"), zone=NEW_YORK.key)
    assert fills.times == [datetime(2025, 5, 6, 9, 31, 5, tzinfo=NEW_YORK)]


@pytest.mark.parametrize(
    ("side", "texts"),
    [
        ("buy", ["B", "BOT", "1", "Buy to cover short", "BUY_TO_OPEN", "Kauf", "买入"]),
        ("sell", ["s", "SLD", "2", "5", "-1", "SellShort", "Short sale", "Vente", "卖出"]),
        (None, ["", "0", "Dividend", "Bonus shares"]),
    ],
)
def test_the_spellings_of_a_side(side, texts):
    assert {side_of(text) for text in texts} == {side}
