"""Puts rows in time order, and refuses rows that cannot be one security's steps."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from blocksale.files.cells.moments import NO_DATE, iso_text
from blocksale.files.errors import PriceFileError, on_lines

_DAY = timedelta(days=1)
_LATE_TICKS = 100  # rows by which a trade may be reported late


def time_order(
    moments: list[datetime],
    prices: list[float] | None,
    volumes: list[float] | None,
    lines: list[int],
    may_be_bars: bool,
    notes: list[str],
) -> list[int]:
    """The rows to keep, oldest first."""
    dated = moments[0].date() != NO_DATE
    steps = [later - earlier for earlier, later in pairwise(moments) if later != earlier]
    # A time of day goes the short way round the clock, so that 23:59 comes before 00:00.
    backward = sum(step < timedelta() if dated else step % _DAY > _DAY / 2 for step in steps)
    as_listed = list(range(len(moments)))
    if newest_first := 2 * backward > len(steps):
        as_listed.reverse()
    rows = list(zip(moments, prices or moments, volumes or moments, strict=True))
    if dated and (copies := _copies(rows, as_listed, may_be_bars)):
        repeated = on_lines(sorted(lines[index] for index in copies))
        notes.append(f"Left out for repeating another row, as overlapping exports do: {repeated}.")
        as_listed = [index for index in as_listed if index not in copies]
    order = sorted(as_listed, key=moments.__getitem__)
    if order != as_listed and dated:
        notes.append("The rows were out of order; they are sorted by time.")
    elif newest_first:
        notes.append("The rows ran newest first; they are reversed.")
    if order != as_listed and not dated:
        notes.append(
            "The times have no dates, so they are not sorted: "
            "one that steps back is taken to start a new day."
        )
        order = as_listed
    repeats = [(a, b) for a, b in pairwise(order) if moments[a] == moments[b]]
    if repeats:
        _check_repeats(repeats, moments, prices, lines)
        repeated = on_lines(sorted(lines[b] for _, b in repeats))
        notes.append(f"A time is repeated on {repeated}. Each row is kept as a step of its own.")
    return order


def note_largest_jump(prices: list[float], lines: list[int], notes: list[str]) -> None:
    ratios = [max(a / b, b / a) for a, b in pairwise(prices)]
    if (largest := max(ratios, default=1)) >= 1.9:
        at = ratios.index(largest)
        notes.append(
            f"The price jumps from {prices[at]:.10g} on line {lines[at]} to {prices[at + 1]:.10g} "
            f"on line {lines[at + 1]}. Check for a typing error, a total or a share split."
        )


def _copies(rows: Sequence[tuple[datetime, Any, Any]], order: list[int], bars: bool) -> set[int]:
    """Rows that repeat the time, price and volume of an earlier one, and are not new trades.

    A time has only one bar. Trades can be alike, so they count as copies only where the clock goes
    back and a run of them comes again.
    """
    firsts = {rows[index]: index for index in reversed(order)}
    if len(firsts) == len(rows):
        return set()
    moments = {moment for moment, _, _ in firsts}
    if bars and len(moments) == len(firsts) and not any(map(_is_fine, moments)):
        return set(order) - set(firsts.values())
    again: set[int] = set()
    latest = rows[order[0]][0]
    for before, index in pairwise(order):
        moment = rows[index][0]
        if firsts[rows[index]] != index and (moment < latest or before in again):
            again.add(index)
        latest = max(latest, moment)
    return {index for index in again if index - 1 in again or index + 1 in again}


def _check_repeats(
    repeats: list[tuple[int, int]],
    moments: list[datetime],
    prices: list[float] | None,
    lines: list[int],
) -> None:
    """Ticks that share a time are near in place and price. Other repeats are another series."""
    apart = [
        (a, b) for a, b in repeats if abs(a - b) > (_LATE_TICKS if _is_fine(moments[a]) else 1)
    ]
    unlike = [(a, b) for a, b in repeats if prices and abs(prices[a] / prices[b] - 1) > 0.05]
    # Late ticks are few, whereas an export that overlaps another repeats every time.
    late = [(a, b) for a, b in repeats if abs(a - b) > 1]
    if 4 * len(late) > len(moments):
        apart = late
    if apart or 2 * len(unlike) > len(repeats):
        a, b = sorted((apart or unlike)[0])
        priced = f", with prices {prices[a]:.10g} and {prices[b]:.10g}" if prices else ""
        raise PriceFileError(
            f"Lines {lines[a]} and {lines[b]} are both at {iso_text(moments[a])}{priced}, "
            "as if from several securities or overlapping exports: "
            "keep one row for each time, or add UTC offsets if the clocks went back"
        )


def _is_fine(moment: datetime) -> bool:
    return bool(moment.second or moment.microsecond)
