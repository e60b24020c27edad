"""Lots, fixed-point prices and signs that are marks."""

import pytest

from tests.blocksale.files.reading import (
    assert_reads,
    invented_bars,
    read,
    refusal,
    table,
    written,
)

BARS = invented_bars()


def lots_with(money):
    return lambda b: f"{b.t:%F},{b.c},{b.v // 100},{b.v * b.vwap * money:.3f}"


def fixed(unit, turnover=False):
    return lambda b: f"{b.t:%F},{b.c / unit:.0f},{b.v}" + turnover * f",{b.v * b.vwap:.0f}"


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Date,Close,Volume (lots)", "{t:%F},{c},{lots}"),
        ("日期,收盘,成交量", "{t:%F},{c},{lots}"),
        ("trade_date,close,vol,amount", lots_with(1e-3)),
        ("trade_date,close,vol,amount", lots_with(1e-4)),
        ("date,close,volume,amount", lots_with(1.4)),
        ("日期,收盘,成交量,成交额", lots_with(1e-8)),
        ("Date,Close,Volume,Turnover", lots_with(5)),
    ],
    ids=["lots", "成交量", "thousands", "万", "adjusted prices", "亿", "lots of 500"],
)
def test_volumes_that_may_be_in_lots_ask_for_their_unit(header, line):
    content = written(header, line, BARS)
    assert refusal(content).parameter == "volume_unit"
    assert_reads(read(content, volume_unit=100), BARS)


def test_a_header_that_the_turnover_belies_is_a_question():
    content = written("日期,收盘,成交量(手),成交额(元)", "{t:%F},{c},{v},{money:.0f}", BARS)
    assert refusal(content).parameter == "volume_unit"


def test_a_given_unit_replaces_that_of_the_header():
    assert read(table("Close,Volume (000s)", "40.5,7"), volume_unit=100).volumes == [700]


@pytest.mark.parametrize("unit", [1e-6, 1e-8, 1e-9, 1e-12])
def test_fixed_point_prices_ask_for_their_unit(unit):
    content = written("Date,Close,Volume", fixed(unit), BARS)
    assert refusal(content).parameter == "price_unit"
    assert_reads(read(content, price_unit=unit), BARS)


def test_a_turnover_proves_fixed_point_prices():
    found = read(written("Date,Close,Volume,Turnover", fixed(1e-9, turnover=True), BARS))
    assert_reads(found, BARS)
    assert "in units of 1e-9, as the turnover in 'Turnover' shows" in " ".join(found.notes)


def test_a_price_unit_leaves_the_volumes_alone_if_the_turnover_shares_it():
    content = written("Date,Close,Volume,Turnover", "{t:%F},{c},{v},{money:.0f}", BARS)
    assert read(content, price_unit=0.01).volumes == [bar.v for bar in BARS]


def test_databento_marks_no_price_by_the_largest_number():
    rows = ("1927272600000000000,2,1741250000000", "1927272660000000000,2,9223372036854775807")
    assert read(table("ts_event,publisher_id,price", *rows)).prices == [1741.25]


def test_a_dear_price_in_a_small_currency_is_no_question():
    assert read(table("Close", "141237000", "141290000")).prices == [141_237_000, 141_290_000]


@pytest.mark.parametrize("header", ["PRC,VOL", "DlyPrc,DlyVol", "Price,Volume"])
def test_a_minus_on_a_day_with_no_trade_marks_a_midpoint(header):
    found = read(table(header, "21.5,900", "-21.35,0", "21.6,800"))
    assert found.prices == [21.5, 21.35, 21.6]
    assert "The minus on line 3 is dropped" in " ".join(found.notes)


@pytest.mark.parametrize("row", ["-21.35,700", "-2.5,0"])
def test_a_price_that_is_truly_negative_is_refused(row):
    assert "is not a price from" in str(refusal(table("Price,Volume", "21.5,900", row)))


def test_volumes_that_are_all_zero_are_noted():
    found = read(table("Close,Volume", "40.5,0", "41,0"))
    assert found.volumes == [0, 0]
    assert "Every volume in 'Volume' is 0" in " ".join(found.notes)
