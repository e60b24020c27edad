"""Rows of cells, from text or from a sheet, and how many of them the reader takes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from blocksale.market.price_files.errors import PriceFileTooLarge

MAX_CELLS = 3_000_000
MAX_COLUMNS = 1_000

# A float is a number that a workbook stored as one, so its spelling is not in doubt.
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


def room_for(max_rows: int) -> int:
    """The rows that a file may have, with ample room for titles, footers and missing prices."""
    return 2 * max_rows + 1_000


def filled_rows(rows: Iterable[Row], max_rows: int) -> list[Row]:
    kept: list[Row] = []
    for row in rows:
        if len(row.cells) > MAX_COLUMNS:
            raise PriceFileTooLarge(
                f"Line {row.line} has more than {MAX_COLUMNS:,} columns: "
                "keep only times, prices and volumes, with one step on each line"
            )
        if row.cells.count("") < len(row.cells):
            kept.append(row)
        if len(kept) > room_for(max_rows):
            raise too_many_rows(max_rows)
    return kept


def too_many_rows(max_rows: int) -> PriceFileTooLarge:
    return PriceFileTooLarge(
        f"The file has more than {max_rows:,} rows: use a shorter period or longer bars"
    )


def too_many_cells() -> PriceFileTooLarge:
    return PriceFileTooLarge(
        f"The file spans more than {MAX_CELLS:,} cells: "
        "copy the times, prices and volumes into a new file"
    )
