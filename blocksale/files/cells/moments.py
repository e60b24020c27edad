"""One time as people write it: a date, a time of day, both, or a count from an epoch."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import lru_cache

from dateutil import tz

from blocksale.files.cells.dates import ORDERS, Order, read_date
from blocksale.files.cells.numerals import numeral
from blocksale.files.table import Cell

# The date of a time of day that came without one.
NO_DATE = date(2, 2, 2)
# The dates that spreadsheets, databases and pandas put on such a time.
_PLACEHOLDERS = {date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1)}

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d.*)?|20\d{6}-\d\d:\d\d:[\d.]+")
_CLOCK = re.compile(
    r"(?P<date>.*?)[ ,;T_@-]*(?<![\d:])(?P<hour>\d\d?)[:h](?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?"
    r" ?(?:(?P<half>[AaPp])\.? ?[Mm]\b\.?|Uhr)? ?"
    r"(?P<zone>[A-Za-z]+/[A-Za-z_]+|[A-Z]{1,4})? ?(?P<offset>[-+]\d\d?(?::?\d\d)?)?"
    r"(?P<year> \d{4})?(?: [A-Z]{3,4}| \(.*\))?"
)
_UNPUNCTUATED = re.compile(r"((?:19|20)\d{6})[ ;T_-]?(\d\d)(\d\d)(\d\d)?(Z?)")
_DOTTED_CLOCK = re.compile(r"(?<=\d[ T])(\d\d?)\.(\d\d)(?:\.(\d\d))?$")
_MORNING = ("上午", "午前", "오전")
_HALF_FIRST = re.compile(rf"({'|'.join(_MORNING)}|下午|午後|오후) ?([\d:]+)")
_COUNT = re.compile(r"\d+(?:[.,]\d+)?(?:[eE]\+?\d\d?)?")
_HOURS_EAST = {"Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2}
_HOURS_EAST |= {"EET": 2, "EEST": 3, "MSK": 3, "HKT": 8, "JST": 9}
_HOURS_EAST |= {"EST": -5, "EDT": -4, "PST": -8, "PDT": -7}


def text_of(cell: Cell) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    return " ".join(cell.split())


def texts_of(cells: list[Cell]) -> list[str]:
    texts = {cell: text_of(cell) for cell in dict.fromkeys(cells)}
    return [texts[cell] for cell in cells]


def iso_text(moment: datetime) -> str:
    return moment.timetz().isoformat() if moment.date() == NO_DATE else moment.isoformat()


def read_moment(text: str, first: Order) -> datetime | None:
    moment = _as_written(text, first)
    if moment and moment.year <= 1900 and moment.date() in _PLACEHOLDERS:
        return datetime.combine(NO_DATE, moment.timetz())
    return moment


def from_count(text: str) -> datetime | None:
    """A Unix time, from seconds to nanoseconds, or a spreadsheet's count of days."""
    if not _COUNT.fullmatch(text):
        return None
    count = Decimal(text.replace(",", "."))
    if 20_000 <= count < 80_000:
        return after_days(datetime(1899, 12, 30), count)
    for per_second in (1, 10**3, 10**6, 10**9):
        if 10**8 <= count / per_second < 5 * 10**9:
            microseconds = int(count * 10**6 / per_second)
            return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=microseconds)
    return None


def after_days(start: datetime, days: Decimal) -> datetime:
    """A spreadsheet's times are no finer than a millisecond."""
    return start + timedelta(milliseconds=round(days * 86_400_000))


def any_moment(cell: Cell) -> datetime | None:
    """Some reading of the cell as a time, for telling what kind of cell it is."""
    text = text_of(cell)
    return next(filter(None, (read_moment(text, first) for first in ORDERS)), None)


def is_value(cell: Cell) -> bool:
    return cell != "" and (numeral(cell) is not None or any_moment(cell) is not None)


def _as_written(text: str, first: Order) -> datetime | None:
    if len(text) > 64:
        return None
    if _ISO.fullmatch(text):
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            pass
    try:
        if match := _UNPUNCTUATED.fullmatch(text):
            text = "{} {}:{}:{}{}".format(*match.groups("00"))
        elif not text.isascii():
            text = _HALF_FIRST.sub(
                lambda found: f"{found[2]} {'AM' if found[1] in _MORNING else 'PM'}", text
            )
        if ":" not in text:
            if counted := from_count(text):
                return counted
            text = _DOTTED_CLOCK.sub(lambda clock: ":".join(clock.groups("00")), text)
        if match := _CLOCK.fullmatch(text):
            written = match["date"] + (match["year"] or "")
            day = read_date(written, first) if written else NO_DATE
            return datetime.combine(day, _time_of_day(match)) if day else None
    except (ValueError, OverflowError):
        return None
    day = read_date(text, first)
    return datetime.combine(day, time()) if day else None


def _time_of_day(clock: re.Match[str]) -> time:
    hour = int(clock["hour"])
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] in "Pp" else 0)
    microsecond = int((clock["fraction"] or "")[:6].ljust(6, "0"))
    zone = _zone(clock["zone"] or "", clock["offset"] or "")
    return time(hour, int(clock["minute"]), int(clock["second"] or 0), microsecond, zone)


@lru_cache(maxsize=64)
def _zone(name: str, offset: str) -> tzinfo | None:
    """None also for a name such as IST, which several zones share: the time stays local."""
    if offset:
        digits = offset[1:].replace(":", "")
        hours, minutes = (digits, "0") if len(digits) <= 2 else (digits[:-2], digits[-2:])
        east = timedelta(hours=int(hours), minutes=int(minutes))
        return timezone(-east if offset[0] == "-" else east)
    if name in _HOURS_EAST:
        return timezone(timedelta(hours=_HOURS_EAST[name]))
    return tz.gettz(name) if "/" in name else None
