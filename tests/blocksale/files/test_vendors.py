"""Invented bars in the shapes that vendors give them, oldest first and newest first."""
# ruff: noqa: E501, RUF001 (one vendor on each line, in its own letters)

import pytest

from tests.blocksale.files.reading import (
    assert_reads,
    invented_bars,
    read,
    refusal,
    written,
)

OHLC = "{o},{h},{l},{c}"
DAY = "{t:%Y-%m-%d}"


def republic(bar, mark="/"):
    return f"{bar.t.year - 1911}{mark}{bar.t:%m}{mark}{bar.t:%d}"


DAILY = {
    # Times under any name, and in any place
    "Compustat": ("gvkey,iid,datadate,tic,cshtrd,prccd,prchd,prcld", "099001,01,{t:%Y%m%d},ACME,{v},{c},{h},{l}"),
    "Korea Investment": (
        "stck_bsop_date,stck_clpr,stck_oprc,stck_hgpr,stck_lwpr,acml_vol,acml_tr_pbmn",
        "{t:%Y%m%d},{c},{o},{h},{l},{v},{money:.0f}",
    ),
    "Wind": ("S_INFO_WINDCODE,TRADE_DT,S_DQ_CLOSE,S_DQ_VOLUME", "699999.SH,{t:%Y%m%d},{c},{v}"),
    "seconds last": ("close,volume,begins", "{c},{v},{unix}"),
    "beside an id": ("row_key,close,volume,w", "20310101,{c},{v},{unix}000"),
    "pandas reset_index": ("index,Close,Volume", DAY + ",{c},{v}"),
    "YYMMDD": ("Close,Volume,dt", "{c},{v},{t:%y%m%d}"),
    "day numbers": ("Close,Volume,d", lambda b: f"{b.c},{b.v},{b.t.toordinal() - 693_594}"),
    "beside the day of export": ("Date,Close,Volume,session", "2031-06-30,{c},{v}," + DAY),
    "three columns": ("Year,Month,Day,Close,Volume", "{t.year},{t.month},{t.day},{c},{v}"),
    "three columns apart": ("Gün,Kapanış,Ay,Hacim,Yil", "{t.day},{c},{t.month},{v},{t:%y}"),
    "month names": ("Day,Month,Year,Close,Volume", "{t.day},{t:%b},{t.year},{c},{v}"),
    "年月日": ("年,月,日,始値,高値,安値,終値,出来高", "{t.year},{t.month},{t.day}," + OHLC + ",{v}"),
    "three bare columns": ("", "{t.year},{t.month},{t.day}," + OHLC + ",{v}"),
    "three bare columns, day first": ("", "{t.day},{t.month},{t.year}," + OHLC + ",{v}"),
    # Volumes
    "Quandl": ("Date,Close,Volume,Adj. Close,Adj. Volume", DAY + ",{c},{v},1.5,{v}0"),
    "J-Quants": ("Date,Code,Close,Volume,TurnoverValue,AdjustmentClose,AdjustmentVolume", DAY + ",99990,{c},{v},{money:.0f},2.5,{v}0"),
    "NSE bhavcopy": ("SYMBOL,CLOSE,LAST,TOTTRDQTY,TOTTRDVAL,TIMESTAMP,TOTALTRADES", "ACME,{c},{o},{v},{money:.2f},{t:%d-%b-%Y},{n}"),
    "NSE in lakhs": ("DATE1,CLOSE_PRICE,TTL_TRD_QNTY,TURNOVER_LACS,NO_OF_TRADES", lambda b: f"{b.t:%d-%b-%Y},{b.c},{b.v},{b.v * b.vwap / 1e5:.2f},{b.n}"),
    "CRSP": ("PERMNO,DlyCalDt,DlyPrc,DlyPrcFlg,DlyVol,DlyPrcVol", "99991," + DAY + ",{c},TR,{v},{money:.1f}"),
    "Refinitiv": ("Date,TRDPRC_1,ACVOL_UNS,NUM_MOVES", DAY + ",{c},{v},{n}"),
    "pence and pounds": ("Date,Close,Volume,Turnover", lambda b: f"{b.t:%F},{b.c},{b.v},{b.v * b.vwap / 100:.0f}"),
    "hundreds": ("Date,Close,Volume (00s)", DAY + ",{c},{lots}"),
    "x100": ("Date,Close,Vol x100", DAY + ",{c},{lots}"),
    "100 shares": ("Date,Close,Volume (100 shares)", DAY + ",{c},{lots}"),
    "lots by turnover": ("Date,Close,Volume (lots),Turnover", DAY + ",{c},{lots},{money:.0f}"),
    "lots by a nameless turnover": ("Date,Close,Volume,x", DAY + ",{c},{lots},{money:.0f}"),
    # No header, or no known one
    "Kibot": ("", "{t:%m/%d/%Y}," + OHLC + ",{v}"),
    "MetaStock": ("", "ACME,D,{t:%Y%m%d}," + OHLC + ",{v},0"),
    "Kraken": ("", "{unix}," + OHLC + ",{vwap},{v},{n}"),
    "letters": ("v,vw,o,c,h,l,t,n", "{v},{vwap},{o},{c},{h},{l},{unix}000,{n}"),
    "Vietnamese": ("Ngày,Mở cửa,Cao nhất,Thấp nhất,Đóng cửa,Khối lượng", "{t:%d/%m/%Y}," + OHLC + ",{v}"),
    # A header one name short
    "R, by date": ('"Open","High","Low","Close","Volume"', f'"{DAY}",' + OHLC + ",{v}"),
    "no name for the last": ("Date,Open,High,Low,Close,Volume", DAY + "," + OHLC + ",{v},{vwap}"),
    "no name for the adjusted close": ("Date,Open,High,Low,Close,Volume", lambda b: f"{b.t:%F},{b.o},{b.h},{b.l},{b.c},{b.c / 2},{b.v}"),
    "no name for the ticker": ("Date,Close,Volume", "ACME," + DAY + ",{c},{v}"),
}  # fmt: skip
INTRADAY = {
    "HistData": ("", "{t:%Y%m%d %H%M%S};{o};{h};{l};{c};{v}"),
    "clock without colons": ("", "{t:%Y%m%d},{t:%H%M%S}," + OHLC + ",{v}"),
    "unknown date and clock": ("close,volume,hms,ymd", "{c},{v},{t:%H%M},{t:%Y%m%d}"),
    "clock far from its date": ("date,close,volume,at", DAY + ",{c},{v},{t:%H:%M}"),
    "Kiwoom minutes": ("cur_prc,trde_qty,cntr_tm", lambda b: f"{'+-'[b.n % 2]}{b.c},{b.v},{b.t:%Y%m%d%H%M%S}"),
    "five columns": ("year,month,day,hour,minute,close,volume", "{t.year},{t.month},{t.day},{t.hour},{t.minute},{c},{v}"),
    "no name for the clock": ("Date,Open,High,Low,Close,Volume", DAY + ",{t:%H:%M}," + OHLC + ",{v}"),
    "ccxt trades": ("timestamp,side,price,amount,cost", lambda b: f"{b.t},buy,{b.c},{b.v},{b.v * b.c}"),
    "trades": ("time,side,price,amount", "{t},sell,{c},{v}"),
    "trades in money": ("time,price,qty,amount", "{t},{c},{v},{money}"),
    "Korean clock": ("일시,체결가,체결량", "{t.year}. {t.month}. {t.day}. 오전 {t.hour}:{t:%M},{c},{v}"),
}  # fmt: skip
ASIAN = {
    "Eastmoney": ("gbk", "日期,股票代码,开盘,收盘,最高,最低,成交量,成交额,振幅,涨跌幅,换手率", DAY + ",699999,{o},{c},{h},{l},{lots},{money:.0f},1.5,-0.2,0.4"),
    "NetEase": ("gbk", "日期,股票代码,名称,收盘价,最高价,最低价,开盘价,前收盘,成交量,成交金额", DAY + ",'699999,虚构,{c},{h},{l},{o},{o},{v},{money:.0f}"),
    "Tonghuashun": ("gbk", "时间,开盘,最高,最低,收盘,总手,金额", DAY + "," + OHLC + ",{lots},{money:.0f}"),
    "手 and 万元": ("gbk", "交易日期,收盘价(元),成交量(手),成交额(万元)", lambda b: f"{b.t:%Y年%m月%d日},{b.c},{b.v // 100},{b.v * b.vwap / 1e4:.2f}"),
    "万元 alone": ("gbk", "日期,收盘价,成交量,成交额(万元)", lambda b: f"{b.t:%F},{b.c},{b.v // 100},{b.v * b.vwap / 1e4:.2f}"),
    "万股": ("gbk", "日期,收盘价,成交量(万股)", lambda b: f"{b.t:%F},{b.c},{b.v / 1e4}"),
    "万 in the cells": ("gbk", "日期,收盘,交易量", lambda b: f"{b.t:%F},{b.c},{b.v / 1e4}万"),
    "whole hundreds": ("gbk", "日期,收盘,成交量", DAY + ",{c},{v}"),
    "a unit in an English header": ("gbk", "Date,Close,Volume(手)", DAY + ",{c},{lots}"),
    "TWSE": ("big5", '"120年01月 9999 虛構 各日成交資訊"\n"日期","成交股數","成交金額","收盤價","漲跌價差","成交筆數",', lambda b: f'"{republic(b)}","{b.v:,}","{b.v * b.vwap:,.0f}","{b.c}","X0.00","{b.n:,}",'),
    "TPEx": ("big5", "日 期,成交仟股,成交仟元,開盤,最高,最低,收盤,筆數", lambda b: f"{republic(b)},{b.v / 1e3},{b.v * b.vwap / 1e3:.0f},{b.o},{b.h},{b.l},{b.c},{b.n}"),
    "張": ("big5", "日期,收盤價,成交量(張)", lambda b: f"{republic(b, '')},{b.c},{b.v / 1e3}"),
    "Yahoo Japan": ("cp932", "日付,始値,高値,安値,終値,出来高,調整後終値", "{t.year}年{t.month}月{t.day}日," + OHLC + ",{v},1.5"),
    "千株": ("cp932", "日付,終値,前日比,売買高(千株),売買代金(百万円)", lambda b: f"{b.t:%Y/%m/%d}(月),{b.c},-1,{b.v / 1e3},{b.v * b.vwap / 1e6:.1f}"),
    "EUC-JP": ("euc_jp", "日付,終値,出来高", DAY + ",{c},{v}"),
    "KRX": ("cp949", "일자,종가,대비,등락률,시가,고가,저가,거래량,거래대금,시가총액,상장주식수", "{t:%Y/%m/%d},{c},-1,0.5,{o},{h},{l},{v},{money:.0f},9000000,500000"),
    "Naver": ("cp949", "날짜,종가,전일비,시가,고가,저가,거래량", "{t.year}년 {t.month}월 {t.day}일,{c},5,{o},{h},{l},{v}"),
    "Istanbul": ("cp1254", "Tarih;Kapanış(TL);Min(TL);Max(TL);Hacim(TL);Miktar (Lot)", lambda b: f"{b.t:%d-%m-%Y};{b.c};{b.l};{b.h};{b.v * b.vwap:.0f};{b.v}".replace(".", ",")),
    "Turkish months": ("cp1254", "TARİH;AÇILIŞ;KAPANIŞ;İŞLEM ADEDİ", lambda b: f"{b.t.day} {['Oca', 'Şubat'][b.t.month - 1]} {b.t.year};{b.o};{b.c};{b.v}"),
}  # fmt: skip
BARS = invented_bars(20)


@pytest.mark.parametrize("way", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize("name", [*DAILY, *INTRADAY])
def test_an_export_needs_no_question(name, way):
    bars = BARS if name in DAILY else invented_bars(20, minutes=5)
    assert_reads(read(written(*(DAILY | INTRADAY)[name], bars[::way])), bars)


@pytest.mark.parametrize("name", ASIAN)
def test_an_asian_or_turkish_export_is_read_in_its_code_page_and_in_unicode(name):
    encoding, header, line = ASIAN[name]
    text = written(header, line, BARS[::-1])
    assert_reads(found := read(text.encode(encoding)), BARS)
    assert read(text) == found


def test_r_numbers_its_rows_under_no_name():
    lines = [f'"{row}",{bar.c},{bar.v}' for row, bar in enumerate(BARS, 1)]
    found = read("\n".join(["Close,Volume", *lines]))
    assert (found.prices, found.volumes) == ([b.c for b in BARS], [b.v for b in BARS])


@pytest.mark.parametrize("line", [DAY + ",{c},{v:,}", DAY + ",1,0{c:05.2f},{v}"])
def test_a_number_cut_by_its_comma_is_no_unnamed_column(line):
    assert "has 4 cells but line 1 has 3" in str(refusal(written("Date,Close,Volume", line, BARS)))


def test_an_adjusted_price_takes_the_adjusted_volume():
    content = written("close,volume,adjClose,adjVolume", "{c},{v},{o},{v}0", BARS)
    assert read(content, price_column="adjClose").volumes == [10 * bar.v for bar in BARS]


def test_bars_with_no_times_show_their_direction_by_their_opens():
    found = read(written("Open,High,Low,Close", OHLC, BARS[::-1]))
    assert found.prices == [bar.c for bar in BARS]
    assert "Each open follows the close under it, so the rows are reversed." in found.notes


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Date,Close,Amount", DAY + ",{c},{money:.0f}"),
        ("Time,Side,Price,Amount", lambda b: f"{b.t},buy,{b.c},{b.v * b.c:.2f}"),
        ("Date,Price,Amount", DAY + ",{c},{money:.0f}"),
        ("Date,Open,High,Low,Close,Value", DAY + "," + OHLC + ",{money:.0f}"),
        ("Date,Open,High,Low,Close,Transactions", DAY + "," + OHLC + ",{n}"),
        ("Date,Close,IVol", DAY + ",{c},{n}"),
    ],
)
def test_money_and_counts_of_trades_are_not_volumes(header, line):
    assert read(written(header, line, BARS)).volumes is None


@pytest.mark.parametrize(
    ("header", "line", "parameter"),
    [
        ("", DAY + "," + OHLC + ",{n},{v}", "volume_column"),
        ("Date,AAA,BBB,CCC,DDD", lambda b: f"{b.t:%F},{b.c},{b.c + 9},{b.c - 9},{b.c + 1}", "price_column"),
        ("", lambda b: f"{b.t:%F}," + ",".join(str(k * x) for k in (1, 3) for x in b[1:5]), "price_column"),
    ],
    ids=["trades before the volume", "four securities", "two bars"],
)  # fmt: skip
def test_columns_that_the_numbers_do_not_tell_apart_are_asked_for(header, line, parameter):
    assert refusal(written(header, line, BARS)).parameter == parameter
