"""One number as people write it: 1,234.50, 1.234,50 €, 1 234,5, 1,65,82,634 or 1.2M."""

import re
from typing import NamedTuple

from blocksale.files.table import Cell

_POWERS = {"k": 3, "tsd": 3, "m": 6, "mm": 6, "mn": 6, "mio": 6, "mln": 6}
_POWERS |= {"b": 9, "bn": 9, "mrd": 9, "md": 9, "mld": 9}
_POWERS |= {"千": 3, "천": 3, "万": 4, "萬": 4, "만": 4, "亿": 8, "億": 8, "억": 8}
_CURRENCY = (
    r"(?:US|CA|AU|NZ|HK|[ACRS])?\$|[€£¥￥₹₽₩₺₪¢元円원]|USDT?|EUR|GB[PX]|CHF|JPY|CNY|HKD|INR|CAD|AUD|NZD|"
    r"SGD|SEK|NOK|DKK|PLN|CZK|HUF|RUB|BRL|MXN|ZAR|KRW|TRY|TL|zł|Kč|Ft|(?:Rs|kr|Fr)\.?"
)
_NUMERAL = re.compile(
    rf"(?P<sign>[-+(]?) ?(?P<before>{_CURRENCY})? ?(?P<inner_sign>[-+(]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)"
    rf"(?:e(?P<exponent>[-+]?0?\d\d?)| ?(?P<suffix>{'|'.join(_POWERS)})\.?)?"
    rf" ?(?P<after>{_CURRENCY}|p)?(?P<end>[-)]?)",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"\d+|(?:0|\d{4,})\.\d+|\d+\.(?:\d\d?|\d{4,})")
_TYPOGRAPHY = str.maketrans("\u00a0\u202f\u2009\u2019\u2212\u2013", "   '--")
_TYPOGRAPHY |= {ord(plain) + 0xFEE0: ord(plain) for plain in "0123456789.,"}  # full-width forms
_MISSING = re.compile(
    r"[-\u2013\u2014.?]*|null|nil|none|nan|<na>|n[./]?[adv]\.?|k\. ?a\.|\\n|#n/?[av].*|#\w.*[!?]"
    r"|9223372036854775807",  # the largest whole number, which feeds write for none
    re.IGNORECASE,
)


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two before the last group of three are Indian.
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands}' ])"
    grouped += r"(?:(?:\d{3}(?P=mark))*|(?:\d\d(?P=mark))*)\d{3}"
    return re.compile(rf"(?P<whole>\d*|{grouped})(?:[{decimal}](?P<fraction>\d*))?")


_WITH_POINT, _WITH_COMMA = _spelling(".", ","), _spelling(",", ".")


class Numeral(NamedTuple):
    """The value if the decimal mark is a point, and if it is a comma; None where it cannot be."""

    with_point: float | None
    with_comma: float | None
    currency: str = ""
    power: int = 0

    def value(self, mark: str) -> float | None:
        return self.with_point if mark == "." else self.with_comma

    @property
    def mark(self) -> str | None:
        """The decimal mark that this spelling proves."""
        return "." if self.with_comma is None else "," if self.with_point is None else None


def numeral(cell: Cell) -> Numeral | None:
    if isinstance(cell, float):
        return Numeral(cell, cell)
    if len(cell) > 64:
        return None
    if _PLAIN.fullmatch(cell):
        return Numeral(float(cell), None if "." in cell else float(cell))
    match = _NUMERAL.fullmatch(cell.translate(_TYPOGRAPHY).removeprefix("'").removeprefix("@"))
    if not match:
        return None
    power = _POWERS.get((match["suffix"] or "").casefold(), 0)
    exponent = int(match["exponent"] or power)
    sign = "-" if (match["sign"] + match["inner_sign"] + match["end"]).strip("+") else ""

    def read(spelling: re.Pattern[str]) -> float | None:
        if not (parts := spelling.fullmatch(match["digits"])):
            return None
        whole = parts["whole"].replace(parts["mark"] or " ", "")
        return float(f"{sign}{whole}.{parts['fraction'] or 0}e{exponent}")

    with_point, with_comma = read(_WITH_POINT), read(_WITH_COMMA)
    if with_point is None and with_comma is None:
        return None
    return Numeral(with_point, with_comma, match["before"] or match["after"] or "", power)


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) <= 64 and _MISSING.fullmatch(cell) is not None
