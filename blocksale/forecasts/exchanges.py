"""An exchange's days and hours, from exchange_calendars. That is slow to load, so it waits."""

import difflib
from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from blocksale.forecasts.clock import DAY, date_of, minutes_of
from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.session import Session

# Beside the library's own aliases. India's two exchanges keep the same days, and so do China's.
_USUAL_NAMES = {
    "AMEX": "XNYS", "B3": "BVMF", "BOVESPA": "BVMF", "XETRA": "XETR", "EUREX": "XEUR",
    "JSE": "XJSE", "MOEX": "XMOS", "NSE": "XBOM", "XNSE": "XBOM", "SZSE": "XSHG", "XSHE": "XSHG",
    "KRX": "XKRX", "SGX": "XSES", "TWSE": "XTAI", "IDX": "XIDX", "TADAWUL": "XSAU",
}  # fmt: skip
_FIRST_DATE, _LAST_DATE = date(1970, 1, 1), date(2199, 12, 31)  # of pandas' rules for holidays
_YEARS = 10  # are worked out at once, which takes little longer than one


class TradingDay(NamedTuple):
    session: Session
    is_short: bool  # it closes early or opens late


@dataclass(frozen=True)
class Calendar:
    """Its days and minutes are those of a history: on the clock of `zone`, counted from `dawn`."""

    code: str
    zone: str | None  # None for its own
    dawn: int

    @property
    def last_day(self) -> int:
        return _bounds(self.code)[1].toordinal()

    def covers(self, day: int) -> bool:
        return _bounds(self.code)[0].toordinal() <= day <= self.last_day

    def on(self, day: int) -> TradingDay | None:
        """None if the exchange is closed, or the calendar does not reach that far."""
        near = (each for each in (day - 1, day, day + 1) if self.covers(each))
        for decade in {date_of(each).year // _YEARS for each in near}:
            if found := _trading_days(self, decade).get(day):
                return found
        return None

    def usual_session(self, day: int) -> Session | None:
        """That of the latest whole day up to this one."""
        latest = min(day, self.last_day)
        days = (self.on(each) for each in range(latest, latest - 30, -1))
        return next((each.session for each in days if each and not each.is_short), None)


def exchange_code(name: str) -> str:
    codes, wanted = _codes(), name.strip().upper()
    if wanted not in codes:
        nearest = difflib.get_close_matches(wanted, codes, n=3) or ["XNYS", "XLON", "XTKS"]
        raise ForecastError(
            f"No calendar has this name: set exchange to a code such as {', '.join(nearest)}",
            "exchange",
        )
    return codes[wanted]


def zone_of(code: str) -> str:
    return str(_kind(code).tz)


@cache
def _codes() -> dict[str, str]:
    import exchange_calendars as library

    known = {name.upper(): library.resolve_alias(name) for name in library.get_calendar_names()}
    return _USUAL_NAMES | known


def _kind(code: str) -> Any:
    """The calendar's class, which knows its zone and its bounds before any day is worked out."""
    from exchange_calendars.calendar_utils import _default_calendar_factories

    return _default_calendar_factories[code]


@cache
def _bounds(code: str) -> tuple[date, date]:
    first, last = _kind(code).bound_min(), _kind(code).bound_max()
    return first.date() if first else _FIRST_DATE, last.date() if last else _LAST_DATE


@lru_cache(maxsize=32)
def _trading_days(calendar: Calendar, decade: int) -> dict[int, TradingDay]:
    first, last = _bounds(calendar.code)
    year = decade * _YEARS
    built = _kind(calendar.code)(
        start=max(first, date(year, 1, 1)), end=min(last, date(year + _YEARS - 1, 12, 31))
    )
    short, zone = (
        {*built.early_closes, *built.late_opens},
        ZoneInfo(calendar.zone or zone_of(calendar.code)),
    )
    bells = built.schedule[["open", "break_start", "break_end", "close"]]
    days = {}
    for label, *times in bells.itertuples():
        known = (each.to_pydatetime().astimezone(zone) for each in times if each == each)
        edges = [minutes_of(each) - calendar.dawn for each in known]
        day = (edges[0] + edges[-1]) // 2 // DAY
        days[day] = TradingDay(_session(*(each - day * DAY for each in edges)), label in short)
    return days


@cache
def _session(*edges: int) -> Session:
    is_open = np.zeros(DAY, dtype=np.bool_)
    is_open[max(edges[0], 0) : edges[-1]] = True
    if len(edges) == 4:
        is_open[max(edges[1], 0) : edges[2]] = False
    return Session.of(is_open)
