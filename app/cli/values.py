"""Flags' values as people type them: 500,000, 500k, 10%, 12:00-12:30 and half by noon."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal, DecimalException
from typing import Any, NamedTuple

import click

from app.cli.messages import tell

DAY = timedelta(days=1)

_MULTIPLES = {"": 1, "k": 10**3, "m": 10**6, "mm": 10**6, "b": 10**9, "bn": 10**9}
_PERCENT = {"": "1", "%": "0.01"}
_BASIS_POINTS = {"": 1, "bp": 1, "bps": 1, "%": 100}
# Only in groups that no decimal comma could make: 1,500 and 5,00,000, but not 1,5 or 0,100.
_GROUPED = re.compile(r"[1-9]\d{0,2}([,'\s])(\d{2,3}\1)*\d{3}(\.\d*)?")
_CLOCK = re.compile(r"(\d\d?)(?::([0-5]\d)(?::00)?)?\s*([ap]m)?")
_DATED = re.compile(r"(?:(\d{4}-\d\d-\d\d)(?:[t\s]+|$))?(.*)", re.DOTALL)


class Moment(NamedTuple):
    """A date, a time of day, or both."""

    day: date | None
    clock: timedelta | None  # since midnight


class Span(NamedTuple):
    """A part of one day, or of each day."""

    day: date | None
    start: timedelta = timedelta(0)
    end: timedelta = DAY


class Portion(NamedTuple):
    """Shares, or a fraction of the order."""

    amount: Decimal
    relative: bool

    def of(self, quantity: int) -> Decimal:
        return self.amount * quantity if self.relative else self.amount


class Milestone(NamedTuple):
    portion: Portion
    by: Moment


def _number(text: str, units: dict[str, Any]) -> Decimal:
    """In decimals, so that 1.1k is 1,100 and 57% is 0.57, exactly."""
    unit = max((unit for unit in units if text.endswith(unit)), key=len)
    digits = text.removesuffix(unit).strip()
    if grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    return Decimal(digits) * Decimal(units[unit])


def _shares(text: str) -> float:
    shares = float(_number(text, _MULTIPLES))
    if re.fullmatch(r"[1-9]\d{0,2}\.000", text):
        tell([f"{text} is read as {shares:g} shares. For thousands, write {shares:g}k."])
    return shares


def _fraction(text: str) -> float:
    if (fraction := _number(text, _PERCENT)) > 1:
        raise ValueError(text)
    return float(fraction)


def _portion(text: str) -> Portion:
    text = {"half": "50%", "all": "100%"}.get(text, text)
    portion = Portion(_number(text, _MULTIPLES | _PERCENT), text.endswith("%"))
    if not 0 <= portion.amount <= (1 if portion.relative else 10**15):
        raise ValueError(text)
    if not portion.relative and portion.amount % 1:  # 0.5 may have been meant as a half
        raise ValueError(text)
    return portion


def _clock(text: str) -> timedelta:
    found = _CLOCK.fullmatch("12:00" if text == "noon" else text)
    if not found or not (found[2] or found[3]):
        raise ValueError(text)
    hours, minutes = int(found[1]), int(found[2] or 0)
    if found[3]:
        if not 1 <= hours <= 12:
            raise ValueError(text)
        hours = hours % 12 + 12 * (found[3] == "pm")
    if (clock := timedelta(hours=hours, minutes=minutes)) > DAY:
        raise ValueError(text)
    return clock


def _dated(text: str) -> tuple[date | None, str]:
    found = _DATED.fullmatch(text)
    if not found or not text:
        raise ValueError(text)
    return date.fromisoformat(found[1]) if found[1] else None, found[2]


def _moment(text: str) -> Moment:
    day, clock = _dated(text)
    return Moment(day, _clock(clock) if clock else None)


def _span(text: str) -> Span:
    day, clocks = _dated(text)
    if not clocks:
        return Span(day)
    start, end = map(_clock, re.split(r"\s*[-\u2013]\s*", clocks))
    if end <= start:  # 12:00-1:00 more likely ends at 13:00 than tomorrow
        raise ValueError(text)
    return Span(day, start, end)


def _milestone(text: str) -> Milestone:
    portion, moment = re.split(r"\s*@\s*|\s+by\s+", text)
    return Milestone(_portion(portion), _moment(moment))


class _Typed(click.ParamType[Any]):
    def __init__(self, name: str, read: Callable[[str], Any], examples: str) -> None:
        self.name, self._read, self._examples = name, read, examples

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._read(str(value).strip().lower())
        except (ValueError, DecimalException):
            self.fail(f"cannot read {value!r}: write it as {self._examples}", param, ctx)


# Whether a number is whole and in range is for the request's schema to say.
SHARES = _Typed("shares", _shares, "500000, 500,000, 500k or 0.5M")
FRACTION = _Typed("fraction", _fraction, "a fraction up to 1, such as 0.1, or as 10%")
NUMBER = _Typed("number", lambda text: float(_number(text, {"": 1})), "2.5, 1,250 or 1e-6")
RATIO = _Typed("ratio", lambda text: float(_number(text, _PERCENT)), "0.25 or 25%")
BPS = _Typed("bps", lambda text: float(_number(text, _BASIS_POINTS)), "80, 80bps or 0.8%")
DATE = _Typed("date", date.fromisoformat, "2026-03-24")
PORTION = _Typed("shares", _portion, "60,000, 60k or 12%")
CLOCK = _Typed("time", _clock, "09:30, 15:00 or 3pm")
MOMENT = _Typed("time", _moment, "12:30, 2026-03-24 or 2026-03-24T12:30")
SPAN = _Typed(
    "span", _span, "12:00-13:30, the earlier time first; a date; or a date and both times"
)
MILESTONE = _Typed("goal", _milestone, "50%@12:00, 200k@2026-03-24 or 'half by noon'")
