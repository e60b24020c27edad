"""The words of headers. Each line gives a sense, then the words that have it.

Case and accents do not matter, nor does the Turkish dot on an i.
"""

CURRENCIES = (
    "$ € £ ¥ ₺ usd eur gbp gbx chf jpy cny rmb hkd twd inr cad aud nzd sgd sek nok dkk pln czk huf "
    "rub brl mxn zar krw try tl usdt euro euros rs kr zł kč ft yuan yen won 元 円 원"
)
SENSES = {
    "date": "date dates datum fecha data dato datetime timestamp séance дата päivä dtyyyymmdd "
    "datadate tradedate trddt dlycaldt tarih "
    "日期 交易日 年月日 日付 日時 일자 날짜 일시 거래일 기준일",
    "time": "time times ts epoch unix zeit uhrzeit zeitstempel zeitpunkt heure horodatage hora ora "
    "orario tijd tid czas godzina čas время saat zaman 时间 時間 時刻 시간 시각",
    "year": "year yr yyyy jahr année año anno ano jaar rok год yil 年 年份 년 연도 년도",
    "month": "month mon mm monat mois mes mese maand месяц ay 月 月份 월",
    "day": "day dd tag jour día giorno dag день gün 日 일",
    "hour": "hour hr hh stunde heure hora saat 时 時 시",
    "minute": "minute min minuto dakika 分 분",
    "bid": "bid bids bidprice geld geldkurs achat compra denaro bied biedkoers köp kupno aliş",
    "close": "close closing closeprice adjclose schluss schlusskurs clôture cloture fermeture "
    "cierre chiusura fechamento fecho slot slotkoers stängning stängningskurs slutkurs sluttkurs "
    "lukkekurs zamknięcie zamknięcia закрытие закрытия päätöskurssi clsprc clpr prccd kapaniş "
    "收盘 收盤 收市 今收 終値 引値 종가",
    "last": "last lastprice ltp trdprc letzter zuletzt dernier último última laatste senaste siste "
    "ostatnio ostatni посл последняя şimdi 最新 现价 現價 現在値 현재가",
    "price": "price prices px prc kurs kurse preis cours prix precio cotización prezzo quotazione "
    "preço cotação koers prijs pris cena kurz hinta ár цена курс fiyat fiyati "
    "价 價 价格 價格 価格 株価 約定値 約定値段 가격 체결가 주가",
    "mid": "mid midpoint settle settlement 结算 結算",
    "adjusted": "adj adjusted adjustment adjclose adjvolume bereinigt ajusté ajustado düzeltilmiş "
    "复权 前复权 后复权 復權 還原 调整 調整 調整後 調整値 수정",
    "pieces": "stück stücke stueck stuecke stückzahl stk titres títulos pezzi adet adedi "
    "股数 股數 成交股 株数",
    "volume": "volume volumes vol volumen volumi handelsvolumen wolumen volym volum objem объём "
    "обьем adjvolume cvol cshtrd dnshrtrd hacim hacmi hac "
    "成交量 交易量 总手 總量 手数 张数 張數 成交仟股 成交千股 出来高 売買高 거래량 체결량",
    "quantity": "quantity qty shares size menge quantité cantidad quantità quantidade aantal "
    "miktar miktari 数量 數量 수량",
    "turnover": "turnover notional umsatz capitaux efectivo controvalore omzet tutar tutari ciro "
    "成交额 成交額 金额 金額 成交值 成交仟元 代金 대금 금액",
    "value": "value",
    "amount": "amount amt",
    "security": "ticker tickers tic symbol sym symbole símbolo isin cusip sedol ric wkn permno "
    "gvkey stkcd secid security instrument stock asset name wertpapier titolo тикер sembol hisse "
    "股票 证券 證券 代码 代碼 代號 銘柄 コード 종목",
    "code": "id code kodu 코드",
    "open": "open opening erster eröffnung eröffnungskurs ouverture apertura abertura otwarcie "
    "açiliş 开盘 開盤 開市 今开 始値 시가",
    "high": "high hoch haut máximo massimo hoog yüksek 最高 高値 고가",
    "low": "low tief bas mínimo minimo laag düşük 最低 安値 저가",
    "expiry": "expiry expiration maturity ex",
    "other": "ask offer prev previous prior change chg % pct return yield vwap avg average spread "
    "strike floor limit target min max implied iv interest trades count cum cumulative "
    "outstanding deliverable taker step index brief briefkurs vortag vente veille anterior venta "
    "lettera var variation transactions ticks tickvol oi obv openint seq sequence "
    "satiş önceki fark değişim ortalama aof sayisi "
    "昨 前收 涨 漲 跌 振幅 换手 換手 率 均 笔数 筆數 次数 市值 持仓 买 卖 買 賣 "
    "前日 比 回数 総額 気配 残 대비 등락 전일 총액 시가총액 상장 호가 순매",
    "currency": CURRENCIES + " 成交仟元",
    "filler": "best official of in de di du del traded trade total gmt utc local işlem "
    "成交 交易 股 株 주",
    # Units
    "lots": "lot lots lote lotes lotti 単元",
    "lots of 100": "手 总手 手数",
    "lots of 1000": "张 張 张数 張數",
    "lots unsaid": "成交量 總量",
    "100": "hundred hundreds 百",
    "1000": "k thousand thousands tsd milliers miles bin 千 仟 천 成交仟股 成交千股 成交仟元",
    "10000": "万 萬 만",
    "100000": "lakh lakhs lacs",
    "1000000": "m mm mn mio mln million millions milyon 百万 百萬 백만",
    "10000000": "cr crore crores",
    "100000000": "亿 億 억",
}
SUMMARIES = (
    "total totals subtotal sum average avg mean median min max minimum maximum high low highest "
    "lowest count stdev vwap twap summe gesamt durchschnitt mittelwert somme moyenne suma "
    "promedio media totale soma totaal gemiddelde razem итого среднее toplam ortalama "
    "合计 合計 总计 平均 합계 평균"
)
