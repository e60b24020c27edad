"""The two ways to state a correlation. One that misses by rounding is mended, with a note."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from blocksale.baskets.correlation import Correlation
from blocksale.baskets.orders import MAX_ORDERS
from blocksale.schema.errors import listed, refuse
from blocksale.schema.fields import FROM_ARRAY, Number

_NOISE = 1e-9  # floating point explains a miss this small, so it gets no note
_CELL_SLACK = 1e-3  # rounding keeps a 1 as 1, and two equal numbers equal
_ROW_SLACK = 0.02  # in a row's sum of squares, from loadings with two decimals
_EIGENVALUE_SLACK = 0.01  # times the root of the size, from a matrix with two decimals
_LARGEST_MEND = 0.05

_UP_TO_EACH_ORDER = Field(min_length=1, max_length=MAX_ORDERS, fail_fast=True)
_Row = Annotated[list[Annotated[Number, Field(ge=-1e6, le=1e6)]], _UP_TO_EACH_ORDER, FROM_ARRAY]
Rows = Annotated[list[_Row], _UP_TO_EACH_ORDER, FROM_ARRAY]


def in_order_of(names: Sequence[str], rows: Any) -> Any:
    """A frame's numbers. Where it labels its rows or columns with the securities, those count."""
    if not hasattr(rows, "to_numpy") or len(rows.shape) != 2:
        return rows
    places = []
    for axis, size in zip(("index", "columns"), rows.shape, strict=True):
        labels = {str(label): place for place, label in enumerate(getattr(rows, axis, ()))}
        unlabelled = [name for name in names if name not in labels]
        if unlabelled and len(unlabelled) < len(names) and not all(map(str.isdigit, labels)):
            refuse(f"Its {axis} lacks {listed(unlabelled)}: label all the securities, or none")
        places.append(range(size) if unlabelled or not names else [labels[name] for name in names])
    return rows.to_numpy()[np.ix_(*places)]


def from_matrix(rows: list[list[float]], names: Sequence[str]) -> tuple[Correlation, list[str]]:
    _check_shape(rows, names, len(names), "correlation")
    given = np.array(rows)
    for misses, fault in (
        (np.diag(np.abs(given.diagonal() - 1)), "The diagonal must be 1"),
        (np.abs(given) - 1, "A correlation lies between -1 and 1"),
        (np.abs(given - given.T), "The matrix must be symmetric"),
    ):
        if at_fault := _named(names, misses.max(axis=1) > _CELL_SLACK):
            message = f"{fault}, but the rows of {at_fault} miss by up to {misses.max():.3g}"
            refuse(f"{message}: give correlations, not covariances or percentages", "correlation")

    symmetric = (given + given.T) / 2
    np.fill_diagonal(symmetric, 1)
    eigenvalues, eigenvectors = np.linalg.eigh(symmetric)
    correlation = Correlation.of_spectrum(eigenvalues, eigenvectors)
    moved = np.abs(correlation.matrix() - given)
    if eigenvalues[0] < -_EIGENVALUE_SLACK * math.sqrt(len(names)) or moved.max() > _LARGEST_MEND:
        refuse(
            f"This is no correlation matrix: its least eigenvalue is {eigenvalues[0]:.3g}, so some "
            f"portfolio would have a negative variance. Mending it would move an entry by "
            f"{moved.max():.3g}, and most in the rows of "
            f"{_named(names, moved.max(axis=1) > moved.max() / 2)}. "
            "Estimate all pairs from the same days, or give factor_loadings",
            "correlation",
        )
    note = (
        "The matrix missed being a correlation by rounding, and was mended: no entry moved by "
        f"more than {moved.max():.2g}. The risk and the bounds are those of the mended matrix."
    )
    return correlation, [note] if moved.max() > _NOISE else []


def from_loadings(rows: list[list[float]], names: Sequence[str]) -> tuple[Correlation, list[str]]:
    _check_shape(rows, names, len(rows[0]), "factor_loadings")
    given = np.array(rows)
    squares = np.square(given).sum(axis=1)
    if at_fault := _named(names, squares > 1 + _ROW_SLACK):
        refuse(
            f"The squares of a row may add up to 1 at most, but those of {at_fault} reach "
            f"{squares.max():.3g}: give each security's correlations with independent factors",
            "factor_loadings",
        )
    mended = _named(names, squares > 1 + _NOISE)
    note = f"The factor loadings of {mended} were over 1 in length by rounding, and were mended."
    return Correlation.of_loadings(given), [note] if mended else []


def _check_shape(rows: list[list[float]], names: Sequence[str], width: int, field: str) -> None:
    if len(rows) != len(names):
        refuse(f"There are {len(names):,} orders but {len(rows):,} rows: give one for each", field)
    if at_fault := _named(names, [len(row) != width for row in rows]):
        refuse(f"Each row needs {width:,} numbers: correct the rows of {at_fault}", field)


def _named(names: Sequence[str], chosen: ArrayLike) -> str:
    return listed([names[index] for index in np.flatnonzero(chosen).tolist()] or [""])
