"""What is known when the plan starts, on one clock and in today's shares."""

from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from blocksale.files import Bars
from blocksale.forecasts.clock import DAY, clock_of, date_of, minutes_of
from blocksale.forecasts.clock_changes import across_clock_changes
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.file_volumes import in_shares, with_bells_filled
from blocksale.forecasts.history import History, check_columns, history_of
from blocksale.forecasts.nights import dated_by_the_clock, in_trading_days
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.splits import across_splits
from blocksale.forecasts.zones import is_fixed_offset
from blocksale.schema import spellings
from blocksale.schema.timestamps import midnight


@dataclass(frozen=True)
class Past:
    history: History  # the latest days before the plan's first, and in a re-plan those since
    first_day: int | None  # of the plan, unless that is just the next trading day
    now_day: int | None  # in a re-plan, unless that is the plan's first
    now_minute: int
    zone: str | None
    is_zone_assumed: bool  # the file's times say nothing of it, and nor does file_timezone
    dated: bool
    is_plan_dated: bool
    has_prices: bool

    @property
    def learnt_before(self) -> int:
        return self.first_day or int(self.history.days[-1]) + 1

    @property
    def known_until(self) -> int:
        begins = self.learnt_before
        return max((self.now_day or begins) * DAY + self.now_minute, begins * DAY)


def past_of(bars: Bars, options: Forecasting, zone: str | None, notes: list[str]) -> Past:
    check_columns(bars)
    zone = zone or options.file_timezone
    spare = options.days // 4 + 5  # in place of days that prove to be short
    rows = _recent_rows(bars, options, options.days + spare)
    times = (bars.times or [])[rows]
    history = history_of(bars, rows, options.file_timezone, zone)
    if not (daily := history.width == DAY):
        history = in_trading_days(dated_by_the_clock(history, notes))

    now_day, now_minute = _now(history, options.now, ZoneInfo(zone) if zone else times[-1].tzinfo)
    first_day = _first_day(history, options, now_day, now_minute)
    before = first_day or history.days[-1] + 1
    traded = np.unique(history.days[(history.volumes > 0) & (history.days < before)])
    if not len(traded):
        raise ForecastError(f"Nothing trades before {date_of(before)}: plan a later day", "date")
    # A bar that is stamped at its end is known at its own time.
    known = history.starts <= max((now_day or before) * DAY + now_minute, before * DAY) - daily
    learnt = np.isin(history.days, traded[-options.days - spare * (not daily) :])
    history = in_shares(history.where(known & (learnt | (history.days >= before))), notes)

    offsets = {time.utcoffset() for time in times}
    is_assumed = bool(zone) and offsets == {None} and not options.file_timezone
    if not daily:
        zone = _zone(offsets, zone, options.file_timezone, notes)
        history = across_clock_changes(with_bells_filled(history, notes), is_assumed, notes)
    return Past(
        history=across_splits(history, notes),
        first_day=first_day,
        now_day=now_day,
        now_minute=now_minute,
        zone=None if daily else zone,
        is_zone_assumed=is_assumed,
        dated=bars.dated,
        is_plan_dated=bars.dated or bool(options.date or now_day),
        has_prices=bool(bars.prices),
    )


def _recent_rows(bars: Bars, options: Forecasting, count: int) -> slice:
    """Those of at least the `count` dates before the plan, so that a long file is quick."""
    if not bars.dated:
        return slice(None)
    days = np.array([time.toordinal() for time in bars.times or []])
    traded = np.unique(days[np.array(bars.volumes) > 0])
    today = spellings.moment(options.now).day if options.now else None
    named = [each.toordinal() for each in (options.date, today) if each]
    earlier = traded[traded < min(named, default=days[-1] + 1)]
    # A night's trading may put one day on two dates.
    first = earlier[-count * 3 // 2 :][0] if len(earlier) else days[0]
    end = np.argmax(np.append(days, np.inf) > max([first, *named] if named else [days[-1]]) + 2)
    return slice(int(np.argmax(days >= first)), int(end))


def _now(history: History, text: str | None, clock: tzinfo | None) -> tuple[int | None, int]:
    day, since_midnight, offset, _ = spellings.moment(text) if text else spellings.Moment()
    if since_midnight is None:
        return day.toordinal() if day else None, 0
    if not day:
        return None, history.minute_at(clock_of(since_midnight // timedelta(minutes=1)))
    now = midnight(day) + since_midnight
    if offset is not None and not clock:
        raise ForecastError("The file has no zone: give the time without its UTC offset", "now")
    if offset is not None:
        now = now.replace(tzinfo=timezone(offset)).astimezone(clock)
    return divmod(minutes_of(now) - history.dawn, DAY)


def _first_day(
    history: History, options: Forecasting, now_day: int | None, now_minute: int
) -> int | None:
    if options.date:
        return options.date.toordinal()
    if now_day:
        return now_day if options.horizon_days == 1 or now_day <= history.days[-1] else None
    if not options.now or len(history.dates) < 2:
        return None
    # In a re-plan, it is the history's last day if that stops short, by about the time given.
    lasts = history.minutes[np.diff(history.days, append=0) != 0]
    running = lasts[-1] < np.quantile(lasts, 0.5, method="higher") and lasts[-1] <= now_minute + 15
    # In UTC, an evening's last trades may spill into a day of their own.
    volume = history.volumes[history.days == history.days[-1]].sum()
    begun = volume > history.volumes.sum() / len(history.dates) / 100
    return int(history.days[-1]) if running and begun else None


def _zone(
    offsets: set[timedelta | None],
    given: str | None,
    of_file: str | None,
    notes: list[str],
) -> str | None:
    """An offset names no zone, and may change by tomorrow: only its wall clock is kept."""
    if given and offsets == {None}:
        moved = f", and are converted to {given}" * (of_file not in (None, given))
        notes.append(f"The file's times have no zone. They are taken as {of_file or given}{moved}.")
    elif of_file:
        notes.append("The file's times have UTC offsets, so file_timezone is not used for them.")
    if given and is_fixed_offset(given):
        doubt = f"{given} has no summer time. If the market has, set timezone to its city's zone."
        notes.append(Caution(doubt))
    if not given and offsets == {timedelta(0)}:
        doubt = (
            "Times are in UTC, as in the file. For the market's own clock, and to follow a change "
            "of the clocks before the plan ends, set exchange or set timezone."
        )
        notes.append(Caution(doubt))
        return "UTC"
    return given
