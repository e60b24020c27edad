"""A table's columns, each with a sample of its cells to judge it by."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from math import copysign

import numpy as np
from numpy.typing import NDArray

from blocksale.files.cells.moments import any_moment, text_of
from blocksale.files.cells.numerals import Numeral, is_missing, numeral
from blocksale.files.cells.vocabulary import Meaning, Role, fold, meaning, senses
from blocksale.files.errors import is_named, listing, quote
from blocksale.files.table import Cell, Row

Sizes = NDArray[np.float64]

FEW_ROWS = 6  # under which no column can be seen to follow another
# The sample is of runs of neighbouring rows, spread from the top of the table to its foot.
_RUN = 12
_MOST_RUNS = 10
_SAMPLE_CELLS = 12_000


@dataclass(eq=False)
class Column:
    index: int
    name: str
    caption: str
    """What the other header rows say about it, such as a ticker."""
    title: str
    """Its name, or the word that a name of one letter stands for."""
    cells: list[Cell]
    """Its cell in each sampled row."""

    def __str__(self) -> str:
        return quote(self.name) if self.name else f"column {self.index}"

    def cells_in(self, rows: list[Row]) -> list[Cell]:
        index = self.index
        return [cells[index] if index < len(cells) else "" for _, cells in rows]

    @property
    def label(self) -> str:
        return self.name or str(self.index)

    @property
    def meaning(self) -> Meaning:
        return meaning(self.title)

    @property
    def role(self) -> Role:
        return self.meaning.role

    @cached_property
    def senses(self) -> set[str]:
        return senses(self.title)

    @cached_property
    def sample(self) -> list[Cell]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @cached_property
    def texts(self) -> list[str]:
        return [text_of(cell) for cell in self.sample]

    @cached_property
    def numerals(self) -> list[Numeral]:
        return [found for cell in self.sample if (found := numeral(cell))]

    @cached_property
    def moments(self) -> list[datetime]:
        return [found for cell in self.sample if (found := any_moment(cell))]

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that its numbers prove."""
        telling = self.holds_numbers and self.role != Role.TIME
        return {found.mark for found in self.numerals if found.mark and telling}

    @property
    def holds_numbers(self) -> bool:
        return 2 * len(self.numerals) >= len(self.sample) > 0

    @cached_property
    def holds_times(self) -> bool:
        """Times in words or with punctuation, which cannot be anything else."""
        times = [cell for cell in self.sample if not numeral(cell) and any_moment(cell)]
        return 2 * len(times) >= len(self.sample) > 0

    @property
    def numbers_rows(self) -> bool:
        """R and pandas write each row's number, under no name."""
        return self.texts[:3] in (["0", "1", "2"], ["1", "2", "3"], ["0", "1"], ["1", "2"])

    @property
    def holds_text(self) -> bool:
        return bool(self.sample) and not self.holds_numbers and not self.holds_times


@dataclass(frozen=True)
class Layout:
    above: list[Row]
    header: Row | None
    rows: list[Row]
    columns: list[Column]
    width: int
    """The cells in a whole row."""

    def sampled(self, rows: list[Row], columns: list[Column]) -> "Layout":
        """The layout of these rows and columns."""
        picked = [rows[index] for index in _picks(len(rows), len(columns))]
        columns = [replace(c, cells=[row.at(c.index) for row in picked]) for c in columns]
        return replace(self, rows=rows, columns=columns)

    @cached_property
    def neighbours(self) -> NDArray[np.bool_]:
        """For each sampled row but the last, whether the next is the next in the table too."""
        return np.asarray(np.diff(_picks(len(self.rows), len(self.columns))) == 1)

    @cached_property
    def marks(self) -> set[str]:
        return {mark for column in self.columns for mark in column.marks}

    @cached_property
    def sizes(self) -> dict[Column, Sizes]:
        """Rough values to compare columns by; NaN where a cell has no number other than 0."""

        def size(cell: Cell, mark: str) -> float:
            found = numeral(cell)
            value = found and found.value(found.mark or mark)
            # Within this range, no ratio or product of two overflows.
            return copysign(min(max(abs(value), 1e-100), 1e100), value) if value else np.nan

        marks = {column: max(column.marks or self.marks or ".") for column in self.columns}
        return {c: np.array([size(cell, mark) for cell in c.cells]) for c, mark in marks.items()}

    def rows_by_cell(self, column: Column) -> dict[Cell, list[Row]]:
        """It is kept, so that a file of many securities is gone through only once."""
        if column.index not in self._groups:
            groups = self._groups[column.index] = {}
            for row in self.rows:
                groups.setdefault(row.at(column.index), []).append(row)
        return self._groups[column.index]

    @cached_property
    def _groups(self) -> dict[int, dict[Cell, list[Row]]]:
        return {}

    def named(self, wanted: str) -> list[Column]:
        """The columns of this name or index."""
        loosely = fold(" ".join(wanted.split()))
        return (
            [column for column in self.columns if column.name == wanted]
            or [column for column in self.columns if str(column.index) == wanted]
            or [c for c in self.columns if fold(c.name).strip("<>") == loosely]
            or [column for column in self.columns if is_named(column.name, wanted)]
        )


def options(columns: list[Column]) -> str:
    """Columns as a question offers them. Whatever it quotes is accepted as the answer."""

    def option(column: Column) -> str:
        names = ", ".join(quote(name) for name in (column.name, column.caption) if name)
        example = re.sub(r"[^\d.,-]", "", column.texts[0])[:20] if column.numerals else "…"
        return f"{column.index} ({names if column.name else f'such as {example}'})"

    return listing([option(column) for column in columns], most=12)


def known(sizes: Sizes) -> Sizes:
    return sizes[~np.isnan(sizes)]


def _picks(height: int, width: int) -> list[int]:
    runs = max(1, min(_MOST_RUNS, _SAMPLE_CELLS // (_RUN * max(width, 1))))
    if height <= runs * _RUN:
        return list(range(height))
    starts = np.linspace(0, height - _RUN, runs).astype(int).tolist()
    return [start + offset for start in starts for offset in range(_RUN)]
