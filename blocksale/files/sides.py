"""A purchase or a sale, as lists of orders and brokers write it."""

from typing import Literal

from blocksale.files.cells.vocabulary import fold, words

Side = Literal["buy", "sell"]

_SPELLINGS: dict[Side, str] = {
    "buy": "b by bc btc bto bot buy buys bought cover purchase k kauf achat c compra acquisto koop "
    "köp kupno покупка 买 買 매수",
    "sell": "s sl ss ssh sse stc sto sld sell sells sold sale short shortsell v verkauf vente "
    "venta venda vendita verkoop sälj sprzedaż продажа 卖 賣 売 매도",
}
_SIDES = {word: side for side, spellings in _SPELLINGS.items() for word in fold(spellings).split()}
# FIX's codes, which include a purchase on a downtick and short sales; and a plain sign.
_CODES: dict[str, Side] = {"1": "buy", "3": "buy", "+1": "buy", "-1": "sell"}
_CODES |= dict.fromkeys("2456", "sell")


def side_of(text: str) -> Side | None:
    """The first word that names a side decides, as in "YOU SOLD" or "Buy to cover short"."""
    if found := _CODES.get(text) or _SIDES.get(fold(text)):
        return found
    named = (_SIDES.get(word) for word in words(text) if len(word) > 2 or not word.isascii())
    return next(filter(None, named), None) or _SIDES.get(fold(text).partition(" ")[0])
