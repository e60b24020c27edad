"""A column of numbers. Its decimal mark is settled once, for the whole column."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from math import log, nan
from statistics import median

from blocksale.files.cells.numerals import Numeral, is_missing, numeral
from blocksale.files.cells.vocabulary import words
from blocksale.files.columns.column import Column
from blocksale.files.errors import PriceFileError, on_lines, quote
from blocksale.files.steps.units import Unit
from blocksale.files.table import Cell, Row

_MARKS = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class NumberReader:
    rows: list[Row]
    marks: set[str]
    """The decimal marks that the table's columns prove."""
    separator: str | None
    notes: list[str]

    def prices(self, column: Column, unit: float, volume: Column | None) -> list[float]:
        numerals = self._numerals(column, "price")
        for cell, found in numerals.items():
            # A trailing B marks a bid or a "Brief" quote far more often than a billion.
            if found.power > 6:
                raise self._refusal(column, cell, "is not a price: write it as a plain number")
        values = self._values(column, numerals, are_prices=True)
        if min(values.values()) < 0 and self._signs_are_marks(column, values, volume):
            values = {cell: abs(value) for cell, value in values.items()}
        if unit != 1:
            values = {cell: _times(value, unit) for cell, value in values.items()}
        for cell, value in values.items():
            if not 1e-9 <= value <= 1e12:
                raise self._refusal(
                    column,
                    cell,
                    "is not a price from 1e-9 to 1e12: correct it, or empty it to skip the row",
                )
        return [values[cell] for cell in column.cells_in(self.rows)]

    def volumes(self, column: Column, unit: Unit) -> list[float] | None:
        numerals = self._numerals(column, "volume")
        values = self._values(column, numerals, are_prices=False)
        if not values:
            self.notes.append(f"No priced row has a volume in {column}, so none are read.")
            return None
        if unit != Unit():
            values = {
                cell: _times(value, unit.size * (1 if numerals[cell].power else unit.scale))
                for cell, value in values.items()
            }
        if not any(values.values()):
            self.notes.append(
                f"Every volume in {column} is 0, so a participation limit allows no trade. "
                "Set volume_column to another column, or to none."
            )
        for cell, value in values.items():
            if not 0 <= value <= 1e15:
                raise self._refusal(column, cell, "is not a volume from 0 to 1e15: correct it")
        if missing := [row.line for row in self.rows if row.at(column.index) not in values]:
            self.notes.append(
                f"There is no volume on {on_lines(missing)}. It counts as 0, "
                "so a participation limit allows no trade there."
            )
        return [values.get(cell, 0.0) for cell in column.cells_in(self.rows)]

    def opens(self, column: Column, unit: float) -> list[float] | None:
        """A plan can do without them, so a fault in this column is no cause to refuse the file."""
        try:
            values = replace(self, notes=[]).signed(column, are_prices=True)
        except PriceFileError as error:
            self.notes.append(f"The opening prices are not used. {error}.")
            return None
        return [unit * value if value and value > 0 else nan for value in values]

    def signed(self, column: Column, are_prices: bool) -> list[float | None]:
        values = self._values(column, self._numerals(column, "number"), are_prices=are_prices)
        return [values.get(cell) for cell in column.cells_in(self.rows)]

    def _signs_are_marks(
        self, column: Column, values: dict[Cell, float], volume: Column | None
    ) -> bool:
        """CRSP marks the midpoint of a day with no trade by a minus, and Kiwoom a fall."""
        signed = [row for row in self.rows if values[row.at(column.index)] < 0]
        sizes = [abs(values[row.at(column.index)]) for row in self.rows]
        untraded = volume and not any(
            (found := numeral(row.at(volume.index))) and found.with_point != 0 for row in signed
        )
        has_plus = any(str(cell).startswith("+") for cell in values)
        is_steady = all(b / 1.5 < a < b * 1.5 for a, b in pairwise(sizes))
        if "prc" not in words(column.name) and not (is_steady and (untraded or has_plus)):
            return False
        self.notes.append(
            f"The minus on {on_lines([row.line for row in signed])} is dropped: it marks "
            + ("a fall in price." if has_plus else "the midpoint of bid and ask, with no trade.")
        )
        return True

    def _numerals(self, column: Column, kind: str) -> dict[Cell, Numeral]:
        numerals: dict[Cell, Numeral] = {}
        currency = ""
        for cell in dict.fromkeys(column.cells_in(self.rows)):
            if found := numeral(cell):
                numerals[cell] = found
                currency = currency or found.currency
                if found.currency not in ("", currency):
                    raise self._refusal(column, cell, f"is not in {currency}: use one currency")
            elif not is_missing(cell):
                raise self._refusal(column, cell, f"is not a {kind}: correct it or empty the cell")
        return numerals

    def _values(
        self, column: Column, numerals: Mapping[Cell, Numeral], *, are_prices: bool
    ) -> dict[Cell, float]:
        mark = self._proven_mark(column, numerals) or self._likely_mark(
            column, numerals, are_prices
        )
        return {cell: found.value(mark) or 0.0 for cell, found in numerals.items()}

    def _proven_mark(self, column: Column, numerals: Mapping[Cell, Numeral]) -> str | None:
        proofs: dict[str, Cell] = {}
        for cell, found in numerals.items():
            if mark := found.mark:
                proofs.setdefault(mark, cell)
        if len(proofs) == 2:
            (mark, first), (_, second) = proofs.items()
            raise self._refusal(
                column,
                second,
                f"lacks the decimal {_MARKS[mark]} of {quote(first)} on line "
                f"{self._line(column, first)}: write every number the same way",
            )
        if "," in proofs:
            self.notes.append(f"Numbers in {column} are read with a decimal comma.")
        return next(iter(proofs), None)

    def _likely_mark(
        self, column: Column, numerals: Mapping[Cell, Numeral], are_prices: bool
    ) -> str:
        """The mark of a column such as 1,234 and 1,240, whose spelling allows either."""
        doubts = ((c, n) for c, n in numerals.items() if n.with_point != n.with_comma)
        if not (doubt := next(doubts, None)):
            return "."
        cell, found = doubt
        written = "." if "." in str(cell) else ","
        sure = [n.with_point for n in numerals.values() if n.with_point == n.with_comma]
        if are_prices and (level := median([size for size in sure if size] or [0])) > 0:
            mark = min(_MARKS, key=lambda m: abs(log(abs(found.value(m) or 1)) - log(level)))
            reason = "which is nearer the other prices"
        elif len(self.marks) == 1:
            (mark,) = self.marks
            reason = f"as other columns have a decimal {_MARKS[mark]}"
        elif written == "." and self.separator == ",":
            return "."
        elif not are_prices and not found.power:
            mark, reason = "," if written == "." else ".", "as volumes are whole shares"
        elif written == "." and self.separator != ";":
            mark, reason = ".", "taking the point as a decimal point"
        else:
            small, large = sorted(found.value(mark) or 0 for mark in _MARKS)
            raise self._refusal(
                column,
                cell,
                f"may mean {small:.15g} or {large:.15g}, and nothing else in the file tells: "
                "save the numbers without thousands marks, or with two or four decimals",
            )
        self.notes.append(
            f"In {column}, {quote(cell)} is read as {found.value(mark):.15g}, {reason}."
        )
        return mark

    def _line(self, column: Column, cell: Cell) -> int:
        return next(row.line for row in self.rows if row.at(column.index) == cell)

    def _refusal(self, column: Column, cell: Cell, fault: str) -> PriceFileError:
        return PriceFileError(f"Line {self._line(column, cell)}: {quote(cell)} in {column} {fault}")


def _times(value: float, unit: float) -> float:
    """The product without binary noise: 143.78, not 143.78000000000003."""
    return float(f"{value * unit:.15g}")
