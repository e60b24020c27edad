"""One calendar date as people write it."""

import re
from datetime import date, datetime
from functools import lru_cache
from typing import Literal

from dateutil import parser

from blocksale.files.cells.vocabulary import fold

# "republic" is year first, counted from 1912 as in Taiwan.
Order = Literal["day", "month", "year", "republic"]
ORDERS: tuple[Order, ...] = ("day", "month", "year", "republic")

_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari ocak",
    "february februar fevrier febrero febbraio fevereiro februari subat",
    "march marz maerz mrz mars marzo marco maart mrt mart",
    "april avril abril aprile nisan",
    "may mai mayo maggio maio mei maj mayis",
    "june juni juin junio giugno junho haziran",
    "july juli juillet julio luglio julho temmuz",
    "august aout agosto augustus augusti agustos",
    "september septembre septiembre settembre setembro eylul",
    "october oktober octobre octubre ottobre outubro ekim",
    "november novembre noviembre novembro kasim",
    "december dezember decembre diciembre dicembre dezembro aralik",
)
# "jui" begins both juin and juillet.
_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"
}
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag "
    "lundi mardi mercredi jeudi vendredi samedi dimanche "
    "lunes martes miercoles jueves viernes sabado domingo "
    "lunedi martedi mercoledi giovedi venerdi sabato domenica "
    "segunda terca quarta quinta sexta "
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"
)
_WEEKDAY_NAMES = {name[:length] for name in _WEEKDAYS.split() for length in (2, 3, 4, None)}
# Only before a whole date, since "mar" is also a month.
_LEADING_WORD = re.compile(r"([a-z]+)(?:-feira)?\.?,? +(?=\d+[-/.]\d+[-/.]\d|\d+\D+[a-z]{3})")
_NUMERIC = re.compile(
    r"(?:民國)?(\d{1,4})[-/. 年년] ?(\d\d?)[-/. 月월] ?(\d{1,4})[.日일]?"
    r"(?: ?\(\w{1,3}\)| ?(?:星期|周|週)\w)?"  # a weekday
)
_COMPACT = re.compile(r"((?:19|20|1)?\d\d)(\d\d)(\d\d)")
_REPUBLIC = re.compile(r"(?:民國)?1[0-3]\d(?:[-/.年]\d|\d{4}(?![\d.,]))")
_YEAR_LAST = re.compile(r"(\d\d)(\d\d)(\d{4})")
_MONTHLY = re.compile(r"(\d{4})[-/](\d\d)")
_REORDERABLE = re.compile(r"\D*(?:\d{1,3}\D ?\d\d?\D ?\d|(?:\d{6}|(?!19|20)\d{8})(?!\d))")


class _Calendar(parser.parserinfo):
    JUMP = [*parser.parserinfo.JUMP, "de", "er"]  # noqa: RUF012

    def month(self, name: str) -> int | None:
        return _MONTH_NUMBERS.get(name.lower())

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        return full_year(year)


_PARSER = parser.parser(_Calendar())


@lru_cache(maxsize=4096)
def read_date(text: str, first: Order) -> date | None:
    """`first` says what leads a date such as 01/02/03; others have one reading only."""
    text = fold(text)
    if (word := _LEADING_WORD.match(text)) and word[1] in _WEEKDAY_NAMES:
        text = text[word.end() :]
    try:
        if (
            match := _NUMERIC.fullmatch(text)
            or _COMPACT.fullmatch(text)
            or _YEAR_LAST.fullmatch(text)
        ):
            return _from_numbers(match[1], match[2], match[3], first)
        if match := _MONTHLY.fullmatch(text):
            return date(int(match[1]), int(match[2]), 1)
    except ValueError:
        return None
    return _from_month_name(text)


def may_depend_on_order(text: str) -> bool:
    return _REORDERABLE.match(text) is not None


def has_republic_year(text: str) -> bool:
    return _REPUBLIC.match(text) is not None


def _from_numbers(left: str, middle: str, right: str, first: Order) -> date | None:
    if first == "republic":
        is_date = len(left) in (2, 3) and int(left) < 140 and len(right) <= 2
        return date(1911 + int(left), int(middle), int(right)) if is_date else None
    if len(left) == 4 or (first == "year" and len(left) == len(right) == 2):
        return date(full_year(int(left)), int(middle), int(right))
    if first == "year" or len(right) not in (2, 4):
        return None
    day, month = (left, middle) if first == "day" else (middle, left)
    return date(full_year(int(right)), int(month), int(day))


@lru_cache(maxsize=4096)
def _from_month_name(text: str) -> date | None:
    numbers = re.findall(r"\d+", text)
    days = [int(number) for number in numbers if len(number) <= 2]
    has_year = len(numbers) == 2 or (len(numbers) == 1 and len(numbers[0]) == 4)
    if not has_year or _MONTH_NUMBERS.keys().isdisjoint(re.findall(r"[a-z]+", text)):
        return None
    spaced = " ".join(re.findall(r"[a-z]+|\d+", text))
    try:
        found = _PARSER.parse(spaced, default=datetime(2000, 1, 1), ignoretz=True).date()
    except (ValueError, OverflowError):
        return None
    # The parser would make a year of the 32 in 32-Jan-24.
    return found if not days or found.day == days[0] else None


def full_year(year: int) -> int:
    return year if year > 99 else year + (2000 if year < 69 else 1900)
