"""Chooses the column of prices: by request, by name, or as the close of a bar."""

from blocksale.files.cells.vocabulary import Role
from blocksale.files.columns.bars import Bar, likeliest_bar
from blocksale.files.columns.column import Column, Layout, options
from blocksale.files.errors import PriceFileError, quote


def choose_price(
    layout: Layout, numeric: list[Column], bars: list[Bar], direction: int, notes: list[str]
) -> Column | None:
    """None if the numbers are volumes alone, or if there are none."""
    named = [c for c in layout.columns if c.role == Role.PRICE and not c.holds_times]
    # An index, or a market that is shut, leaves its bids empty or at 0.
    quoted = [c for c in named if c.holds_numbers and any(n.with_point != 0 for n in c.numerals)]
    best = best_named(quoted or named)
    # A name such as "strt_prc" says less than the numbers do.
    if all("unknown" in column.senses and "close" not in column.senses for column in best):
        bar = likeliest_bar(layout, bars, direction)
        if bar and (not best or set(best) <= set(bar)) and best != [bar.close]:
            notes.append(
                f"Going by their numbers, {', '.join(map(str, bar))} are open, high, low and close."
            )
            return bar.close
    if len(best) > 1:
        raise PriceFileError(
            "Several columns hold prices, as if from several securities: "
            f"set price_column to one of {options(best)}",
            "price_column",
        )
    unclaimed = best or [column for column in numeric if column.role == Role.UNKNOWN]
    if len(unclaimed) == 1:
        return unclaimed[0]
    if all(column.role in (Role.VOLUME, Role.TURNOVER) for column in numeric):
        return None
    cause = "No header names a price" if layout.header else "The file has no header"
    if not layout.header and len(layout.rows) == 1:
        cause = "The file is one line, but each step needs a line of its own"
    raise PriceFileError(f"{cause}: set price_column to one of {options(numeric)}", "price_column")


def requested(
    layout: Layout, numeric: list[Column], wanted: str, parameter: str, notes: list[str]
) -> Column:
    matches = layout.named(wanted)
    if len(matches) > 1:
        notes.append(
            f"Several columns are named {quote(wanted)}, and the first is read. "
            f"Set {parameter} to choose among {options(matches)}."
        )
    if matches and matches[0].numerals:
        return matches[0]
    fault = (
        f"There are no numbers in {matches[0]}"
        if matches
        else f"There is no column {quote(wanted)}"
    )
    raise PriceFileError(
        f"{fault}: set {parameter} to one of {options(numeric or layout.columns)}", parameter
    )


def rivals(layout: Layout, price: Column) -> list[Column]:
    """The columns that hold the same kind of price: one for each security."""
    if price.role != Role.PRICE:
        return [c for c in layout.columns if c is price or (c.name and c.name == price.name)]
    alike = [c for c in layout.columns if c.meaning == price.meaning]
    return [column for column in alike if not (column.holds_times or column.holds_text)] or [price]


def best_named(columns: list[Column]) -> list[Column]:
    least = min((column.meaning[1:] for column in columns), default=None)
    return [column for column in columns if column.meaning[1:] == least]
