"""A column of times. What leads a date such as 01/02/03 is settled once, for the whole column."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise

from blocksale.files.cells.dates import (
    ORDERS,
    Order,
    full_year,
    has_republic_year,
    may_depend_on_order,
)
from blocksale.files.cells.moments import (
    NO_DATE,
    any_moment,
    from_count,
    iso_text,
    read_moment,
    text_of,
    texts_of,
)
from blocksale.files.columns.column import Column
from blocksale.files.columns.times import When
from blocksale.files.errors import PriceFileError, quote
from blocksale.files.steps.clocks import read_clocks
from blocksale.files.table import Row

Readings = dict[Order, list[datetime]]

_FIRST_YEAR, _LAST_YEAR = 1800, 2100
_LONGEST_GAP_YEARS = 20


@dataclass(frozen=True)
class TimeReader:
    rows: list[Row]
    day_first: bool | None
    notes: list[str]
    near: date | None = None
    """A day that the times are known to lie near."""

    def read(self, when: When) -> list[datetime]:
        column, clock = when.date[0], when.clock
        texts = texts_of(column.cells_in(self.rows))
        if len(when.date) > 1:
            texts = [_joined(row, when.date) for row in self.rows]
        if clock:
            # Sheets often give each date once, beside its first time.
            for index in range(1, len(texts)):
                texts[index] = texts[index] or texts[index - 1]
        readings = self._readings(texts, column)
        if clock:
            clocks = read_clocks(self.rows, clock)
            for first, days in readings.items():
                readings[first] = [
                    datetime.combine(day, at.timetz()) for day, at in zip(days, clocks, strict=True)
                ]
        for moments in readings.values():
            self._check_alike(moments, texts)
        moments = self._choose(readings, texts)
        self._check_not_half_converted(moments, texts)
        self._check_possible(moments, texts, column)
        self._note_count(texts[0])
        return moments

    def _readings(self, texts: list[str], column: Column) -> Readings:
        """Each order under which every text is a time."""
        barred = {True: "month", False: "day", None: None}[self.day_first]
        readings: Readings = {}
        failures = []
        orders: list[Order] = [order for order in ORDERS if order not in (barred, "republic")]
        distinct = dict.fromkeys(texts)
        dates = {text.partition(":")[0] for text in distinct}
        if any(map(has_republic_year, dates)):
            orders = ["republic"]
        for first in orders if any(map(may_depend_on_order, dates)) else orders[:1]:
            moments: dict[str, datetime] = {}
            for text in distinct:
                if not (moment := read_moment(text, first)):
                    failures.append(texts.index(text))
                    break
                moments[text] = moment
            else:
                readings[first] = [moments[text] for text in texts]
        if readings:
            return readings
        index = max(failures)
        place = f"Line {self.rows[index].line}: {quote(texts[index])} in {column}"
        if not any_moment(texts[index]):
            raise PriceFileError(f"{place} is not a time: write it like 2024-01-31 09:30")
        if barred:
            raise PriceFileError(
                f"{place} must have the {barred} first: change day_first", "day_first"
            )
        raise PriceFileError(
            f"{place} has day and month the other way round from the lines above: "
            "write every date the same way"
        )

    def _note_count(self, text: str) -> None:
        if (moment := from_count(text)) and moment == any_moment(text):
            kind = "Unix times" if moment.tzinfo else "a spreadsheet's day numbers"
            self.notes.append(f"Times are read as {kind}: {quote(text)} is {iso_text(moment)}.")

    def _check_alike(self, moments: list[datetime], texts: list[str]) -> None:
        zoned, dated = moments[0].tzinfo is not None, moments[0].year != NO_DATE.year
        for row, moment, text in zip(self.rows, moments, texts, strict=True):
            if (moment.year != NO_DATE.year) != dated or (moment.tzinfo is not None) != zoned:
                part = "a UTC offset" if (moment.tzinfo is not None) != zoned else "a date"
                raise PriceFileError(
                    f"Line {row.line}: only one of {quote(text)} and {quote(texts[0])} on line "
                    f"{self.rows[0].line} has {part}: write every time the same way"
                )

    def _check_possible(self, moments: list[datetime], texts: list[str], column: Column) -> None:
        if moments[0].date() == NO_DATE or not (fault := _impossible(moments, texts)):
            return
        index, reason = fault
        raise PriceFileError(
            f"Line {self.rows[index].line}: {quote(texts[index])} in {column} would be "
            f"{moments[index].date()}, {reason}: write the times like 2024-01-31 09:30"
        )

    def _check_not_half_converted(self, moments: list[datetime], texts: list[str]) -> None:
        """A spreadsheet in the wrong locale swaps 01/02/2024 but leaves 13/02/2024 as text."""
        spellings = [text[:4].isdigit() for text in texts]
        if len(set(spellings)) > 1 and sorted(moments) not in (moments, moments[::-1]):
            index = spellings.index(not spellings[0])
            raise PriceFileError(
                f"Line {self.rows[index].line}: {quote(texts[index])} is written unlike "
                f"{quote(texts[0])} and the dates are out of order, so some may have day and "
                "month swapped: write every date the same way"
            )

    def _choose(self, readings: Readings, texts: list[str]) -> list[datetime]:
        if moments := readings.get("republic"):
            self.notes.append(
                f"Years count from 1912, as in Taiwan: {quote(texts[0])} is {moments[0].date()}."
            )
            return moments
        rows = enumerate(zip(*readings.values(), strict=True) if len(readings) > 1 else ())
        doubtful = next((index for index, moments in rows if len(set(moments)) > 1), None)
        # Only a year of two digits leaves "year" as the one reading, and that is worth telling.
        if doubtful is None and list(readings) != ["year"]:
            return next(iter(readings.values()))
        first, index = self._first(readings, texts), doubtful or 0
        self.notes.append(
            f"Dates are read {first} first: {quote(texts[index])} is "
            f"{readings[first][index].date()}."
            + (" Set day_first to change that." if self._is_open(readings, first) else "")
        )
        return readings[first]

    def _is_open(self, readings: Readings, first: Order) -> bool:
        return self.day_first is None and first != "year" and {"day", "month"} <= readings.keys()

    def _first(self, readings: Readings, texts: list[str]) -> Order:
        usual: list[Order] = ["month", "day"]
        if "." in texts[0][:6] and "day" in readings:
            usual = ["day"]
        if texts[0].isdigit():
            usual.insert(0, "year")
        elif self.day_first is None or len(readings) == 1:
            usual.append("year")
        # A wrong order scatters neighbouring days over months or years.
        first = min(
            (o for o in usual if o in readings), key=lambda o: _span(readings[o], self.near)
        )
        if self._is_open(readings, first) and not self.near:
            self._check_same_sequence(readings["day"], readings["month"], texts)
        return first

    def _check_same_sequence(
        self, days: list[datetime], months: list[datetime], texts: list[str]
    ) -> None:
        for earlier, later in pairwise(sorted(range(len(days)), key=days.__getitem__)):
            if months[earlier] > months[later]:
                raise PriceFileError(
                    f"Whether {quote(texts[earlier])} on line {self.rows[earlier].line} is "
                    f"before {quote(texts[later])} on line {self.rows[later].line} depends "
                    "on whether the day or the month is first: set day_first to true or false",
                    "day_first",
                )


def _impossible(moments: list[datetime], texts: list[str]) -> tuple[int, str] | None:
    """A time that no market could have had, and why. Most are counts that lost their unit."""
    order = sorted(range(len(moments)), key=moments.__getitem__)
    first, last = moments[order[0]], moments[order[-1]]
    if first.year < _FIRST_YEAR or last.year > _LAST_YEAR:
        return order[0 if first.year < _FIRST_YEAR else -1], "which is no market's time"
    if last.year < 1980 and last == from_count(texts[order[-1]]) and not last.tzinfo:
        return order[-1], "but may count days from 1960 or 1970, and not as a spreadsheet does"
    if first.year == last.year == 1970 and last.month == 1 and any(m.microsecond for m in moments):
        return order[0], "as when Unix times are converted in the wrong unit"
    for place, (earlier, later) in enumerate(pairwise(order)):
        if (years := moments[later].year - moments[earlier].year) > _LONGEST_GAP_YEARS:
            stray = earlier if 2 * place < len(order) - 2 else later
            return stray, f"which is {years} years from the nearest time"
    return None


def _joined(row: Row, parts: list[Column]) -> str:
    """A date from its three cells, which are year, month and day if their headers say so."""
    texts = [text_of(row.at(part.index)) for part in parts]
    if "year" in parts[0].senses and len(texts[0]) == 2 and texts[0].isdigit():
        texts[0] = str(full_year(int(texts[0])))
    return "/".join(texts) if any(texts) else ""


def _span(moments: list[datetime], near: date | None) -> timedelta:
    first, last = min(moments), max(moments)
    return last - first + abs(first.date() - (near or first.date()))
