"""Rows of cells, from text or from a sheet, and how many of them the reader takes."""

import math
import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import AnyStr, NamedTuple

from blocksale.files.errors import PriceFileTooLarge

MAX_BYTES = 50_000_000
MAX_ROWS = 1_000_000  # of a history, or of fills
MAX_CELLS = 3_000_000
MAX_COLUMNS = 1_000
_SAMPLE_ROWS = 500

# A float is a number that the file stored as one, so its spelling is not in doubt.
Cell = str | float


class Row(NamedTuple):
    line: int
    cells: Sequence[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell != ""]

    def first(self) -> Cell:
        return next(cell for cell in self.cells if cell != "")


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    separator: str | None = None
    sheet: str | None = None


class Room(NamedTuple):
    """The rows that a table may have."""

    steps: int
    for_part: bool
    """Whether the caller chose a security or a sheet, so that other rows do not count."""

    @property
    def ample(self) -> int:
        """With room for titles, footers, missing prices and other securities."""
        return 2 * self.steps + 1_000

    @property
    def tight(self) -> int:
        """With room for titles and footers."""
        return self.ample if self.for_part else self.steps + 1_000

    def exceeded(self) -> PriceFileTooLarge:
        return PriceFileTooLarge(
            f"The file has more than {self.steps:,} rows: "
            "use a shorter period or longer bars, or set security if it lists several"
        )

    def check(self, height: int, width: int) -> None:
        if height > self.tight:
            raise self.exceeded()
        if width > MAX_COLUMNS:
            raise too_many_columns(1)
        if height * width > MAX_CELLS:
            raise too_many_cells()

    def check_sample(
        self, rows: Sequence[AnyStr], numbers_in: Callable[[AnyStr], set[object]]
    ) -> None:
        """Refuses rows before they are parsed, if too many are sure to have a price.

        Those are the rows with a number in every column that has any.
        """
        if len(rows) <= self.tight:
            return
        sample = [numbers_in(row) for row in random.Random(0).sample(rows, _SAMPLE_ROWS)]
        columns = set().union(*sample)
        full = sample.count(columns) if columns else 0
        least = full - 4 * math.sqrt(_SAMPLE_ROWS - full) - 5  # well under what chance could give
        if len(rows) * least / _SAMPLE_ROWS > self.tight:
            raise self.exceeded()

    def filled(self, rows: Iterable[Row]) -> list[Row]:
        kept: list[Row] = []
        most = self.ample
        for row in rows:
            if len(row.cells) > MAX_COLUMNS:
                raise too_many_columns(row.line)
            if row.cells.count("") < len(row.cells):
                kept.append(row)
            if len(kept) > most:
                raise self.exceeded()
        return kept


def too_many_columns(line: int) -> PriceFileTooLarge:
    return PriceFileTooLarge(
        f"Line {line} has more than {MAX_COLUMNS:,} columns: "
        "keep only times, prices and volumes, with one step on each line"
    )


def too_many_cells() -> PriceFileTooLarge:
    return PriceFileTooLarge(
        f"The file spans more than {MAX_CELLS:,} cells: "
        "copy the times, prices and volumes into a new file"
    )
