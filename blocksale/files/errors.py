"""Refusals, and the way that messages quote a file."""

from collections.abc import Sequence

from blocksale.files.preview import Preview


class PriceFileError(ValueError):
    """The file has no safe reading. `parameter` names the option that settles it, if one does."""

    def __init__(self, message: str, parameter: str | None = None) -> None:
        super().__init__(message)
        self.parameter = parameter
        self.preview = Preview()


class PriceFileTooLarge(PriceFileError):  # noqa: N818
    """The file holds, or unpacks to, more than the reader takes."""


def quote(cell: str | float) -> str:
    """A cell as it may stand in a one-line message: short, with control characters escaped."""
    if isinstance(cell, float):
        return f"'{cell:.15g}'"
    return repr(cell if len(cell) <= 40 else cell[:39] + "…")


def is_named(name: str, wanted: str) -> bool:
    """Whether the caller means this name, in any case, or as `quote` shortened it."""
    return wanted.casefold() in (name.strip().casefold(), quote(name)[1:-1].casefold())


def listing(items: Sequence[object], most: int = 6) -> str:
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def on_lines(lines: Sequence[int]) -> str:
    return f"line {lines[0]}" if len(lines) == 1 else f"lines {listing(lines)}"
