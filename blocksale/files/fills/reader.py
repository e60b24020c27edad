"""From an export to fills: choose the columns and the order's rows, then apply the changes."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from blocksale.files.cells.moments import NO_DATE
from blocksale.files.cells.numerals import is_missing
from blocksale.files.columns.column import Column
from blocksale.files.columns.times import When, choose_times
from blocksale.files.errors import PriceFileError, on_lines
from blocksale.files.fills.choosing import check_side, of_security, without_totals
from blocksale.files.fills.events import (
    Event,
    Kind,
    doubt_unknown,
    kinds_of,
    standing,
    unclear_change,
)
from blocksale.files.fills.headers import FEES, OTHER_TIMES, PRICES, SPELLINGS
from blocksale.files.fills.running import (
    check_not_running,
    from_running_figures,
    is_running_average,
)
from blocksale.files.formats.loading import Source
from blocksale.files.named_table import NamedTable, read_table, squeezed
from blocksale.files.sides import Side
from blocksale.files.steps.times import TimeReader
from blocksale.files.table import MAX_ROWS

_NO_ID = {"0", "-", "--", "nan", "null", "none", "na", "n/a", "#n/a", "<na>"}


@dataclass(frozen=True)
class Wanted:
    """The order whose fills are wanted, and what its owner says of the file."""

    side: Side
    security: str | None = None
    price: float | None = None
    day: date | None = None
    """It settles whether 05/06 is in May or in June."""
    zone: str | None = None
    """Of the times that have no offset."""
    day_first: bool | None = None
    sheet: str | None = None


class Fills(NamedTuple):
    """Oldest first. Times with no zone are on the market's clock."""

    lines: list[int]
    times: list[datetime]
    shares: list[float]
    prices: list[float]
    fees: list[float]
    security: str | None
    notes: list[str]
    warnings: list[str]

    def part(self, first: int, end: int) -> "Fills":
        lists = ("lines", "times", "shares", "prices", "fees")
        return self._replace(**{name: getattr(self, name)[first:end] for name in lists})


def read_fills(source: Source, wanted: Wanted) -> Fills:
    """An export that has no safe reading, or holds trades on the other side, is refused."""
    try:
        table = read_table(source, SPELLINGS, sheet=wanted.sheet, max_rows=MAX_ROWS)
        return _fills(_with_shares_and_price(table), wanted)
    except PriceFileError as error:
        error.parameter = error.parameter or "fills"
        raise


def _fills(table: NamedTable, wanted: Wanted) -> Fills:
    warnings: list[str] = []
    table, security = of_security(without_totals(table), wanted.security, wanted.price, warnings)
    table, kinds = _without_acknowledgements(table)
    doubt_unknown(table, kinds, warnings)
    events = _events(table, kinds, wanted) if table.rows else []
    fills = sorted(standing(events, table.notes), key=lambda fill: fill.time)
    for fill in fills:
        if not (1e-9 <= fill.price <= 1e12 and 0 < fill.shares <= 1e15):
            raise PriceFileError(
                f"Line {fill.line} lacks its shares or a positive price: "
                "correct it, or delete it if it is no fill"
            )
    return Fills(
        lines=[fill.line for fill in fills],
        times=[fill.time for fill in fills],
        shares=[fill.shares for fill in fills],
        prices=[fill.price for fill in fills],
        fees=[fill.fee or 0.0 for fill in fills],
        security=security,
        notes=list(dict.fromkeys(table.notes)),
        warnings=warnings,
    )


def _with_shares_and_price(table: NamedTable) -> NamedTable:
    """In FIX and in lists of orders, a plain "Price" beside an exact one is the order's limit."""
    has = table.columns
    shares = ["last_shares", "shares", "total_shares"]
    prices = list(PRICES)
    if "last_shares" in has:
        prices.insert(1, "quoted_last")
    if is_running_average(table):
        prices.remove("average_price")
    elif has.keys() >= {"last_shares", "average_price"} and "total_shares" not in has:
        prices = prices[: prices.index("average_price")]  # it runs, and so is no fill's price
    chosen = {}
    for field, choices in (("shares", shares), ("price", prices)):
        if not (named := [has[name] for name in choices if name in has]):
            raise table.lacks(f"the fills' {field}", f"name that column {field}")
        chosen[field] = named[0]
    if chosen["price"] is has.get("average_price"):
        chosen["shares"] = has.get("total_shares", chosen["shares"])
    table.notes.append(f"Shares are from {chosen['shares']}, and prices from {chosen['price']}.")
    return replace(table, columns=has | chosen)


def _without_acknowledgements(table: NamedTable) -> tuple[NamedTable, list[Kind]]:
    """A cancel may name its fill and say no more. A fill that lost its shares stays, to be told."""
    kinds, shares, amends = kinds_of(table), table.numbers("shares"), _ids(table, "amends")
    price = table.columns["price"].index
    kept: list[int] = []
    idle: list[int] = []
    for index, (row, kind, traded) in enumerate(zip(table.rows, kinds, shares, strict=True)):
        if amends[index] and kind == Kind.UNKNOWN:
            raise unclear_change(row.line)
        if amends[index] and kind == Kind.FILL:
            kinds[index] = kind = Kind.CORRECTION if traded else Kind.BUST
        has_trade = traded or (traded is None and not is_missing(row.at(price)))
        if kind >= Kind.CORRECTION or (has_trade and kind != Kind.NO_FILL):
            kept.append(index)
        else:
            idle.append(row.line)
    if idle:
        table.notes.append(f"Left out as an acknowledgement, or no fill: {on_lines(idle)}.")
    return table.keeping([table.rows[i] for i in kept]), [kinds[i] for i in kept]


def _ids(table: NamedTable, field: str) -> list[str]:
    """Empty for 0, and for any other way to write none."""
    return ["" if text.lower() in _NO_ID else text for text in table.codes(field)]


def _events(table: NamedTable, kinds: list[Kind], wanted: Wanted) -> list[Event]:
    shares = [each or 0.0 for each in table.numbers("shares")]
    prices = [each or 0.0 for each in table.numbers("price", are_prices=True)]
    fills = [index for index, kind in enumerate(kinds) if kind in (Kind.FILL, Kind.UNKNOWN)]
    trades = table.keeping([table.rows[index] for index in fills])
    check_side(trades, [shares[index] for index in fills], wanted.side)
    usual = sum(shares) or shares[0]  # a sign against the usual one takes a fill back
    kinds = [Kind.REVERSAL if s * usual < 0 else k for s, k in zip(shares, kinds, strict=True)]
    times = _times(table, wanted)
    lines = [row.line for row in table.rows]
    ids, amends = _ids(table, "id"), _ids(table, "amends")
    events = list(
        map(Event, lines, kinds, ids, amends, times, map(abs, shares), prices, _fees(table))
    )
    if fills and times[fills[0]] > times[fills[-1]]:
        events.reverse()
    if table.columns["shares"] is table.columns.get("total_shares"):
        return from_running_figures(events, table)
    if table.columns["price"] is table.columns.get("average_price"):
        check_not_running(events, table)
    return events


def _times(table: NamedTable, wanted: Wanted) -> list[datetime]:
    has = table.columns
    clock = next((field for field in ("utc_time", "time", "sending_time") if field in has), "")
    named = [replace(has[clock], title="time")] if clock else []

    def chosen(columns: list[Column]) -> When:
        """Numbers that stand alone are never taken for times, so the shares go with them."""
        shares = replace(has["shares"], title="volume")
        return choose_times(table.layout.sampled(table.rows, [*columns, shares]))

    # A date beside a time that has its own may be the trading day, which differs at night.
    when = chosen(named)
    if not when.date or all(moment.date() == NO_DATE for moment in when.date[0].moments):
        taken = {column.index for field, column in has.items() if field != "date"}
        others = [c for c in table.layout.columns if c.index not in taken]
        others = [c for c in others if not re.search(OTHER_TIMES, squeezed(c.name))]
        dates = [replace(has["date"], title="date")] if named and "date" in has else others
        when = chosen(named + dates)
    if not when.date:
        raise table.lacks("the fills' times", "name that column time")
    table.notes.append(f"Times are from {' and '.join(map(str, when.columns))}.")
    times = TimeReader(table.rows, wanted.day_first, table.notes, wanted.day).read(when)
    if times[0].tzinfo:
        return times
    if not wanted.zone and clock not in ("utc_time", "sending_time"):
        return when.in_named_zone(times) or times
    if not wanted.zone:
        table.notes.append("They are in UTC, as in FIX. Set fills_timezone if they are not.")
    zone = ZoneInfo(wanted.zone) if wanted.zone else UTC
    return [datetime.combine(time, time.time(), zone) for time in times]  # quicker than replace


def _fees(table: NamedTable) -> list[float | None]:
    """Some brokers write a charge with a minus, so each column's usual sign is a cost."""
    columns = [c for c in table.layout.columns if re.fullmatch(FEES, squeezed(c.name))]
    columns = [table.columns["all_fees"]] if "all_fees" in table.columns else columns
    fees: list[float | None] = [None] * len(table.rows)
    for column in columns:
        amounts = replace(table, columns={"fees": column}).numbers("fees", are_prices=True)
        sign = -1 if sum(filter(None, amounts)) < 0 else 1
        fees = [f if a is None else (f or 0) + sign * a for f, a in zip(fees, amounts, strict=True)]
    listed = " and ".join(map(str, columns))
    table.notes.append(f"Fees are from {listed}." if columns else "The file gives no fees.")
    return fees
