"""What a column's header says that it holds, in the main European languages."""

import re
import unicodedata
from enum import Enum, auto
from typing import NamedTuple


class Role(Enum):
    PRICE = auto()
    VOLUME = auto()
    TIME = auto()
    SECURITY = auto()
    OTHER = auto()
    UNKNOWN = auto()


class Meaning(NamedTuple):
    """Among columns of one role the least meaning is the best: "Close" before "Index close"."""

    role: Role
    qualified: bool = False
    rank: int = 0


def fold(text: str) -> str:
    """Lower case without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    return re.findall(r"[^\W\d_]+|[%$€£¥]", fold(spaced))


def _set(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


CURRENCIES = _set(
    "$ € £ ¥ usd eur gbp gbx chf jpy cny hkd inr cad aud nzd sgd sek nok dkk pln czk huf rub brl "
    "mxn zar krw try usdt euro euros rs kr zł kč ft"
)
DATES = _set("date dates datum fecha data dato datetime timestamp séance дата päivä dtyyyymmdd")
_TIMES = DATES | _set(
    "time times ts epoch unix zeit uhrzeit zeitstempel zeitpunkt heure horodatage hora ora orario "
    "tijd tid czas godzina čas время"
)
_BID = _set("bid bids bidprice geld geldkurs achat compra denaro bied biedkoers köp kupno")
_CLOSE = _set(
    "close closing closeprice schluss schlusskurs clôture cloture fermeture cierre chiusura "
    "fechamento fecho slot slotkoers stängning stängningskurs slutkurs sluttkurs lukkekurs "
    "zamknięcie zamknięcia закрытие закрытия päätöskurssi"
)
_LAST = _set(
    "last lastprice ltp trdprc letzter zuletzt dernier último última laatste senaste siste "
    "ostatnio ostatni посл последняя"
)
_PRICE = _set(
    "price prices px prc kurs kurse preis cours prix precio cotización prezzo quotazione preço "
    "cotação koers prijs pris cena kurz hinta ár цена курс"
)
_ADJUSTED = _set("adj adjusted adjclose bereinigt ajusté ajustado")
_MID = _set("mid midpoint settle settlement")
_SHARES_TRADED = _set("stück stücke stueck stuecke stückzahl stk titres títulos pezzi")
_VOLUME = _set(
    "volume volumes vol volumen volumi handelsvolumen wolumen volym volum objem объём обьем"
)
_QUANTITY = _set("quantity qty shares size menge quantité cantidad quantità quantidade aantal")
_MONEY = CURRENCIES | _set("turnover value notional umsatz capitaux efectivo controvalore omzet")
_SECURITY = _set(
    "ticker tickers tic symbol sym symbole símbolo isin cusip sedol ric wkn permno security "
    "instrument stock asset name wertpapier titolo тикер"
)
_OTHER = _set(
    "open opening high low ask offer prev previous prior change chg % pct return yield vwap avg "
    "average spread strike floor limit target min max implied iv interest trades count cum "
    "cumulative outstanding deliverable taker expiry expiration maturity ex step index "
    "erster eröffnung eröffnungskurs hoch tief brief briefkurs vortag ouverture haut bas vente "
    "veille apertura abertura máximo mínimo massimo minimo anterior venta lettera hoog laag "
    "otwarcie var variation"
)
_FILLERS = CURRENCIES | _set("best official of in de di du del traded trade total gmt utc local")
_PRICE_RANKS = (_BID, _CLOSE, _LAST, _PRICE, _MID)
_VOLUME_RANKS = (_SHARES_TRADED, _VOLUME, _QUANTITY)
_KNOWN = _FILLERS.union(_TIMES, _ADJUSTED, _SECURITY, *_PRICE_RANKS, *_VOLUME_RANKS)
_SUMMARIES = _set(
    "total totals subtotal sum average avg mean median min max minimum maximum high low highest "
    "lowest count stdev vwap twap summe gesamt durchschnitt mittelwert somme moyenne suma "
    "promedio media totale soma totaal gemiddelde razem итого среднее"
)
_THOUSAND = re.compile(r"(?<!\d)1?000s?\b")


def meaning(header: str) -> Meaning:
    said = set(words(header))
    qualified = not said <= _KNOWN
    if said & _TIMES and not said & _OTHER - {"open"}:
        return Meaning(Role.TIME, qualified)
    if said & _OTHER:
        return Meaning(Role.OTHER)
    if (rank := _rank(said, _VOLUME_RANKS)) is not None:
        quoted_size, money = said & _BID, rank > 0 and said & _MONEY
        if quoted_size or money:
            return Meaning(Role.OTHER)
        if not said & _PRICE - {"px"}:
            return Meaning(Role.VOLUME, qualified, rank)
    if said & _ADJUSTED and said & (_CLOSE | _PRICE | {"adjclose"}):
        return Meaning(Role.PRICE, qualified, len(_PRICE_RANKS))
    if (rank := _rank(said, _PRICE_RANKS)) is not None:
        return Meaning(Role.PRICE, qualified, rank)
    if said & _SECURITY and said <= _SECURITY | {"id", "code"}:
        return Meaning(Role.SECURITY)
    return Meaning(Role.OTHER if said & _MONEY - CURRENCIES - {"value"} else Role.UNKNOWN)


def is_summary(label: str) -> bool:
    return not _SUMMARIES.isdisjoint(words(label))


def volume_unit(header: str) -> int:
    """The shares in one unit of a column such as "Volume (000s)"."""
    said = set(words(header))
    if said & {"m", "mm", "mn", "mio", "mln", "million", "millions"} and not re.search(
        r"\d\s*m", header, re.IGNORECASE
    ):
        return 1_000_000
    if said & {"k", "thousands", "tsd", "milliers", "miles"} or _THOUSAND.search(header):
        return 1_000
    return 1


def _rank(said: set[str], ranks: tuple[frozenset[str], ...]) -> int | None:
    return next((rank for rank, names in enumerate(ranks) if said & names), None)
