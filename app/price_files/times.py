"""A column of times. What leads a date such as 01/02/03 is settled once, for the whole column."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from app.price_files.dates import ORDERS, Order
from app.price_files.errors import PriceFileError, quote
from app.price_files.layout import Column
from app.price_files.moments import NO_DATE, any_moment, read_moment, text_of
from app.price_files.table import Row

Readings = dict[Order, list[datetime]]


@dataclass(frozen=True)
class TimeReader:
    rows: list[Row]
    day_first: bool | None
    notes: list[str]

    def read(self, column: Column, clock: Column | None) -> list[datetime]:
        texts = [text_of(row.at(column.index)) for row in self.rows]
        if clock:
            # Sheets often give each date once, beside its first time.
            for index in range(1, len(texts)):
                texts[index] = texts[index] or texts[index - 1]
        readings = self._readings(texts, column)
        if clock:
            clocks = self._clocks(clock)
            for first, days in readings.items():
                readings[first] = [
                    datetime.combine(day, at.timetz()) for day, at in zip(days, clocks, strict=True)
                ]
        for moments in readings.values():
            self._check_alike(moments, texts)
        moments = self._choose(readings, texts)
        self._check_not_half_converted(moments, texts)
        return moments

    def _readings(self, texts: list[str], column: Column) -> Readings:
        """Each order under which every text is a time."""
        barred = {True: "month", False: "day", None: None}[self.day_first]
        readings: Readings = {}
        failures = []
        # Only a text that fails or differs under some order needs reading more than once.
        plain = all(text[4:5] == "-" and text[:4].isdigit() for text in texts)
        for first in ORDERS[:1] if plain else [order for order in ORDERS if order != barred]:
            moments: list[datetime] = []
            for text in texts:
                if not (moment := read_moment(text, first)):
                    failures.append(len(moments))
                    break
                moments.append(moment)
            else:
                readings[first] = moments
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

    def _clocks(self, column: Column) -> list[datetime]:
        texts = [text_of(row.at(column.index)) for row in self.rows]
        # 930 and 93000 are both half past nine: the longest tells which spelling this is.
        longest = max(map(len, texts))
        width = 2 if longest <= 2 else 4 if longest <= 4 else 6 if longest <= 6 else 9
        clocks = []
        for row, text in zip(self.rows, texts, strict=True):
            digits = text.zfill(width).ljust(9, "0")
            spelt = f"{digits[:2]}:{digits[2:4]}:{digits[4:6]}.{digits[6:]}"
            moment = read_moment(spelt if text.isdigit() else text.replace(".", ":", 2), "day")
            if not moment or moment.date() != NO_DATE:
                raise PriceFileError(
                    f"Line {row.line}: {quote(text)} in {column} is not a time of day: "
                    "write it like 09:30:00"
                )
            clocks.append(moment)
        return clocks

    def _check_alike(self, moments: list[datetime], texts: list[str]) -> None:
        zoned, dated = moments[0].tzinfo is not None, moments[0].year != NO_DATE.year
        for row, moment, text in zip(self.rows, moments, texts, strict=True):
            if (moment.year != NO_DATE.year) != dated or (moment.tzinfo is not None) != zoned:
                part = "a UTC offset" if (moment.tzinfo is not None) != zoned else "a date"
                raise PriceFileError(
                    f"Line {row.line}: only one of {quote(text)} and {quote(texts[0])} on line "
                    f"{self.rows[0].line} has {part}: write every time the same way"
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
        moments = next(iter(readings.values()))
        if len(readings) > 1 and all(other == moments for other in readings.values()):
            return moments
        first = self._first(readings, texts)
        if len(readings) > 1:
            pairs = enumerate(zip(*readings.values(), strict=True))
            index = next(index for index, each in pairs if len(set(each)) > 1)
            self.notes.append(
                f"Dates are read {first} first: {quote(texts[index])} is "
                f"{readings[first][index].date()}."
                + (" Set day_first to change that." if self._is_open(readings, first) else "")
            )
        return readings[first]

    def _is_open(self, readings: Readings, first: Order) -> bool:
        return self.day_first is None and first != "year" and {"day", "month"} <= readings.keys()

    def _first(self, readings: Readings, texts: list[str]) -> Order:
        # A wrong order scatters neighbouring days over months or years.
        compact = texts[0].isdigit()
        usual: list[Order] = ["day", "month"] if "." in texts[0][:6] else ["month", "day"]
        preferred: list[Order] = ["year", *usual] if compact else [*usual, "year"]
        if self.day_first is not None and not compact and len(readings) > 1:
            preferred.remove("year")
        if "." in texts[0][:6] and "day" in readings:
            preferred = [order for order in preferred if order != "month"]
        first = min((o for o in preferred if o in readings), key=lambda o: _span(readings[o]))
        if self._is_open(readings, first):
            days, months = readings["day"], readings["month"]
            order = sorted(range(len(days)), key=days.__getitem__)
            for earlier, later in pairwise(order):
                if months[earlier] > months[later]:
                    raise PriceFileError(
                        f"Whether {quote(texts[earlier])} on line {self.rows[earlier].line} is "
                        f"before {quote(texts[later])} on line {self.rows[later].line} depends "
                        "on whether the day or the month is first: set day_first to true or false",
                        "day_first",
                    )
        return first


def _span(moments: list[datetime]) -> timedelta:
    return max(moments) - min(moments)
