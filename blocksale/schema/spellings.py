"""Values as people type them: 500,000, 500k, 10%, 12:00-12:30 and half by noon.

Each reader takes a text and gives its value, or raises a `SpellingError` that says how to write it.
Whether a number is whole and in range is for the request's fields to say.
"""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal, DecimalException
from functools import wraps
from typing import NamedTuple, TypeVar

Value = TypeVar("Value")

DAY = timedelta(days=1)

_MULTIPLES = {"": "1", "k": "1e3", "m": "1e6", "mm": "1e6", "b": "1e9", "bn": "1e9"}
_PERCENT = {"": "1", "%": "0.01"}
_BASIS_POINTS = {"": "1", "bp": "1", "bps": "1", "%": "100"}
# Only in groups that no decimal comma could make: 1,500 and 5,00,000, but not 1,5 or 0,100.
_GROUPED = re.compile(r"[1-9]\d{0,2}([,'\s])(\d{2,3}\1)*\d{3}(\.\d*)?")
_CLOCK = re.compile(r"(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?\s*([ap]m)?")
_DATED = re.compile(r"(?:(\d{4}-\d\d-\d\d)(?:[t\s]+|$))?(.*)", re.DOTALL)


class SpellingError(ValueError):
    """A text has no safe reading."""


class Moment(NamedTuple):
    """A date, a time of day, or both; or, where steps have no times, a step's number."""

    day: date | None = None
    clock: timedelta | None = None  # since midnight
    offset: timedelta | None = None  # from UTC
    step: int | None = None


class Span(NamedTuple):
    """From one moment to another, of which one may be open. Times of day recur each day."""

    start: Moment | None
    end: Moment | None


class Portion(NamedTuple):
    """Shares, or a fraction of the order."""

    amount: Decimal
    relative: bool

    def of(self, quantity: int) -> Decimal:
        return self.amount * quantity if self.relative else self.amount


def _written_as(examples: str) -> Callable[[Callable[[str], Value]], Callable[[str], Value]]:
    def advising(read: Callable[[str], Value]) -> Callable[[str], Value]:
        @wraps(read)
        def reader(text: str) -> Value:
            try:
                return read(text.strip().lower())
            except (ValueError, DecimalException):
                advice = f"Cannot read {text[:80]!r}: write it as {examples}"
                raise SpellingError(advice) from None

        return reader

    return advising


def _decimal(text: str, units: Mapping[str, str]) -> Decimal:
    """In decimals, so that 1.1k is 1,100 and 57% is 0.57, exactly."""
    unit = max((unit for unit in units if text.endswith(unit)), key=len)
    digits = text.removesuffix(unit).strip()
    if grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    return Decimal(digits) * Decimal(units[unit])


@_written_as("500000, 500,000, 500k or 0.5M")
def shares(text: str) -> float:
    return float(_decimal(text, _MULTIPLES))


def doubt_about_shares(text: str) -> str | None:
    """In much of the world, the point in 500.000 marks the thousands."""
    if found := re.fullmatch(r"([1-9]\d{0,2})\.000", text.strip()):
        return f"{found[0]} is read as {found[1]} shares. For thousands, write {found[1]}k."
    return None


@_written_as("2.5, 1,250 or 1e-6")
def number(text: str) -> float:
    return float(_decimal(text, {"": "1"}))


@_written_as("1,2,5,10")
def counts(text: str) -> list[int]:
    if not re.fullmatch(r"[1-9]\d{0,5}([,;\s]+[1-9]\d{0,5})*", text):
        raise ValueError(text)
    return [int(each) for each in re.findall(r"\d+", text)]


@_written_as("0.25 or 25%")
def ratio(text: str) -> float:
    return float(_decimal(text, _PERCENT))


@_written_as("a fraction up to 1, such as 0.1, or as 10%")
def fraction(text: str) -> float:
    if (value := _decimal(text, _PERCENT)) > 1:
        raise ValueError(text)
    return float(value)


@_written_as("80, 80bps or 0.8%")
def bps(text: str) -> float:
    return float(_decimal(text, _BASIS_POINTS))


@_written_as("whole shares or a part of the order, such as 60,000, 60k or 12%")
def portion(text: str) -> Portion:
    text = {"half": "50%", "all": "100%"}.get(text, text)
    part = Portion(_decimal(text, _MULTIPLES | _PERCENT), text.endswith("%"))
    if not 0 <= part.amount <= (1 if part.relative else 10**15):
        raise ValueError(text)
    if not part.relative and part.amount % 1:  # 0.5 may have been meant as a half
        raise ValueError(text)
    return part


@_written_as("2026-03-24")
def day(text: str) -> date:
    return date.fromisoformat(text)


@_written_as("09:30, 15:00 or 3pm")
def clock(text: str) -> timedelta:
    """The time since midnight."""
    found = _CLOCK.fullmatch("12:00" if text == "noon" else text)
    if not found or not (found[2] or found[4]):
        raise ValueError(text)
    hours, minutes, seconds = (int(each or 0) for each in found.groups()[:3])
    if found[4]:
        if not 1 <= hours <= 12:
            raise ValueError(text)
        hours = hours % 12 + 12 * (found[4] == "pm")
    if (since_midnight := timedelta(hours=hours, minutes=minutes, seconds=seconds)) > DAY:
        raise ValueError(text)
    return since_midnight


@_written_as("12:30, 2026-03-24 or 2026-03-24T12:30")
def moment(text: str) -> Moment:
    if re.fullmatch(r"\d{1,6}", text):
        return Moment(step=int(text))
    found = _DATED.fullmatch(text)
    if not found or not text:
        raise ValueError(text)
    on = day(found[1]) if found[1] else None
    if on and re.search(r"(z|[+-]\d\d:\d\d)$", found[2]):
        exact = datetime.fromisoformat(f"{on}T{found[2].upper()}")
        return Moment(on, exact - exact.replace(hour=0, minute=0, second=0), exact.utcoffset())
    return Moment(on, clock(found[2]) if found[2] else None)


@_written_as("12:00-13:30, 2026-03-24, or 2026-03-24 12:00-2026-03-25 14:00")
def span(text: str) -> Span:
    with suppress(ValueError):
        if (whole := moment(text)).clock is None:
            return Span(whole, whole)
    for dash in re.finditer(r"[-\u2013]|to", text):  # dates have dashes too, so each is tried
        with suppress(ValueError):
            halves = text[: dash.start()].strip(), text[dash.end() :].strip()
            return _between(*(moment(half) if half else None for half in halves))
    raise ValueError(text)


def _between(start: Moment | None, end: Moment | None) -> Span:
    if not (start or end):
        raise ValueError
    if start and end and start.day and end.clock is not None and not end.day:
        end = end._replace(day=start.day, offset=start.offset)
    if start and end and (start.day is None, start.step is None) != (not end.day, end.step is None):
        raise ValueError
    return Span(start, end)


@_written_as("50%@12:00, 200k@2026-03-24 or 'half by noon'")
def goal(text: str) -> tuple[str, str]:
    """The texts of a milestone's amount and of its time."""
    amount, by = map(str.strip, re.split(r"@|\sby\s", text))
    portion(amount)
    moment(by)
    return amount, by.upper() if by[-1] == "z" or "t" in by else by
