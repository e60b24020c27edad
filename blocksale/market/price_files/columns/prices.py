"""Chooses the price column and the volume column."""

import re
from itertools import permutations
from statistics import median

from blocksale.market.price_files.cells.numerals import numeral
from blocksale.market.price_files.cells.vocabulary import Role, fold
from blocksale.market.price_files.columns.layout import Column, Layout
from blocksale.market.price_files.columns.times import counts_time
from blocksale.market.price_files.errors import PriceFileError, listing, quote

_COMPARED_ROWS = 50
_COMPARED_VOLUMES = 10


def choose_price(layout: Layout, wanted: str | None, notes: list[str]) -> Column:
    if wanted is not None:
        return _requested(layout, wanted, "price_column", notes)
    named = [c for c in layout.columns if c.meaning.role == Role.PRICE and not c.holds_times]
    # An index, or a market that is shut, leaves its bids empty or at 0.
    quoted = [c for c in named if c.holds_numbers and any(n.with_point != 0 for n in c.numerals)]
    if best := _best(quoted or named):
        if len(best) > 1:
            raise PriceFileError(
                "Several columns hold prices, as if from several securities: "
                f"set price_column to one of {_options(best)}",
                "price_column",
            )
        return best[0]
    numeric = _numeric(layout)
    unclaimed = [column for column in numeric if column.meaning.role == Role.UNKNOWN]
    if len(unclaimed) == 1:
        return unclaimed[0]
    if not numeric:
        raise PriceFileError("No column holds prices: give one price on each line")
    cause = "No header names a price" if layout.header else "The file has no header"
    if not layout.header and len(layout.rows) == 1:
        cause = "The file is one line, but each step needs a line of its own"
    raise PriceFileError(f"{cause}: set price_column to one of {_options(numeric)}", "price_column")


def choose_volume(
    layout: Layout, price: Column, wanted: str | None, notes: list[str]
) -> Column | None:
    if wanted is not None:
        if wanted.casefold() == "none":
            return None
        if (column := _requested(layout, wanted, "volume_column", notes)) is price:
            raise PriceFileError(
                f"The prices are in {price}: set volume_column to another column", "volume_column"
            )
        return column
    if not layout.header:
        return _after_a_bar(layout, price, notes)
    named = [
        column
        for column in layout.columns
        if column.meaning.role == Role.VOLUME and column is not price and not column.holds_times
    ]
    named = [c for c in named if c.numerals or (c.sample and not c.meaning.qualified)]
    pairs = permutations(named[:_COMPARED_VOLUMES], 2)
    turnovers = [money for money, shares in pairs if _is_turnover(layout, price, money, shares)]
    best = _best([column for column in named if column not in turnovers])
    securities = rivals(layout, price)
    if len(securities) > 1:
        best = _of_same_security(price, best, securities)
    if len(best) > 1:
        raise PriceFileError(
            f"Several columns hold volumes: set volume_column to one of {_options(best)}, "
            "or to none",
            "volume_column",
        )
    return best[0] if best else None


def rivals(layout: Layout, price: Column) -> list[Column]:
    """The columns that hold the same kind of price: one for each security."""
    if price.meaning.role != Role.PRICE:
        return [c for c in layout.columns if c is price or (c.name and c.name == price.name)]
    alike = [c for c in layout.columns if c.meaning == price.meaning and not c.holds_times]
    return alike or [price]


def _best(columns: list[Column]) -> list[Column]:
    least = min((column.meaning[1:] for column in columns), default=None)
    return [column for column in columns if column.meaning[1:] == least]


def _numeric(layout: Layout) -> list[Column]:
    return [
        column
        for column in layout.columns
        if column.holds_numbers
        and column.meaning.role != Role.TIME
        and not counts_time(layout, column)
    ]


def _options(columns: list[Column]) -> str:
    def option(column: Column) -> str:
        hints = [column.name, column.caption] if column.name else column.sample[:1]
        return f"{column.index} ({', '.join(quote(hint) for hint in hints if hint != '')})"

    return listing([option(column) for column in columns], most=12)


def _requested(layout: Layout, wanted: str, parameter: str, notes: list[str]) -> Column:
    for matches in (
        [column for column in layout.columns if column.name == wanted],
        [column for column in layout.columns if str(column.index) == wanted],
        [c for c in layout.columns if fold(c.name).strip("<>") == fold(" ".join(wanted.split()))],
    ):
        if len(matches) > 1:
            notes.append(
                f"Several columns are named {quote(wanted)}, and the first is read. "
                f"Set {parameter} to choose among {_options(matches)}."
            )
        if matches and matches[0].numerals:
            return matches[0]
        if matches:
            fault = f"There are no numbers in {matches[0]}"
            break
    else:
        fault = f"There is no column {quote(wanted)}"
    options = _options(_numeric(layout) or layout.columns)
    raise PriceFileError(f"{fault}: set {parameter} to one of {options}", parameter)


def _of_same_security(
    price: Column, volumes: list[Column], securities: list[Column]
) -> list[Column]:
    if price.meaning.qualified:
        ticker = _name_words(price) - set.intersection(*map(_name_words, securities))
        if ticker:
            return [column for column in volumes if ticker <= _name_words(column)]
    if len({column.caption for column in securities}) == len(securities):
        return [column for column in volumes if column.caption == price.caption]
    if len(volumes) == len(securities):
        return [volumes[securities.index(price)]]
    if volumes:
        raise PriceFileError(
            "It is not clear which security the volumes belong to: "
            f"set volume_column to one of {_options(volumes)}, or to none",
            "volume_column",
        )
    return []


def _name_words(column: Column) -> set[str]:
    return set(re.findall(r"[^\W_]+", fold(column.name)))


def _sizes(layout: Layout, *columns: int) -> list[list[float]]:
    """Rough values to compare columns by, from the rows where each has a number other than 0."""
    rows = []
    for row in layout.rows[:_COMPARED_ROWS]:
        found = [each for index in columns if (each := numeral(row.at(index)))]
        mark = next((each.mark for each in found if each.mark), ".")
        rows.append([size for each in found if (size := each.value(mark))])
    return [sizes for sizes in rows if len(sizes) == len(columns)]


def _is_turnover(layout: Layout, price: Column, column: Column, shares: Column) -> bool:
    """Whether the column is the price times another: "Volume" is money on some exchanges."""
    rows = _sizes(layout, price.index, shares.index, column.index)
    ratios = [each * count / money for each, count, money in rows if not 0.8 < each < 1.25]
    return bool(ratios) and 0.9 < median(ratios) < 1.1


def _after_a_bar(layout: Layout, price: Column, notes: list[str]) -> Column | None:
    """The next column, if the price is the close of open, high, low and close."""
    if not 3 <= price.index < len(layout.columns) - 1:
        return None
    bars = _sizes(layout, *range(price.index - 3, price.index + 1))
    after = layout.columns[price.index + 1]
    if not bars or any(bar[1] != max(bar) or bar[2] != min(bar) for bar in bars):
        return None
    # An adjusted close stays near the close, which a volume does not.
    ratios = [volume / close for close, volume in _sizes(layout, price.index, after.index)]
    if not ratios or max(ratios) < 1.1 * min(ratios):
        return None
    notes.append(
        f"Columns {price.index - 3} to {after.index} are taken as open, high, low, close, volume."
    )
    return after
