"""A list of orders, as a spreadsheet saves it."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal, DecimalException
from typing import Any, NamedTuple

from blocksale.baskets.amendments import OWN_TERMS
from blocksale.baskets.forecasts.faults import Faults
from blocksale.baskets.orders import MAX_ORDERS
from blocksale.files import PriceFileError, Source
from blocksale.files.errors import listing, quote
from blocksale.files.named_table import NamedTable, read_table
from blocksale.files.sides import side_of
from blocksale.forecasts.errors import Caution
from blocksale.schema.errors import listed

# Each field, and the headers that mean it. The table's reader says how they are matched.
_ORDER = {
    "security": "security ticker(symbol)?s? symbols? sym ric (security|instrument)(id|code)? code "
    "stock isin sedol cusip asset (security)?name",
    "side": "side buy(or)?sell bs action direction (order|trade)side transaction(type)? way",
    "quantity": "(order|trade)(quantity|qty|shares|size) (shares|quantity|qty)to(trade|buy|sell) "
    "(signed)?(quantity|qty) (signed|noof|numberof)?shares (quantity|qty)shares size units",
    "value": "(order|trade)?(value|notional)(usd|eur|gbp|jpy)?",
}
# These are headed by their own names.
_TEXTS = ("exchange", "timezone", "file_timezone")
_NUMBERS = (
    *("price", "price_unit", "volume_unit", "daily_volume", "daily_volatility_bps"),
    *("shares_outstanding", "impact_scale", "already_done", *OWN_TERMS),
)
# In these, 1,500 is more likely to be in thousands than to have decimals.
_COUNTS = {"quantity", "value", "already_done", "daily_volume", "shares_outstanding"}
_COUNTS |= {"lot_size", "min_trade", "volume_unit"}
_DOUBTS = {"currency": "currency ccy", "limit": "limit(price|px)?"}


class Listed(NamedTuple):
    security: str
    options: dict[str, Any]  # of its forecast
    terms: dict[str, Any]  # of its order


def read_list(
    source: Source, side: str | None, sheet: str | None, notes: list[str]
) -> list[Listed]:
    """`side` is that of the rows that state none."""
    spellings = _ORDER | {name: name.replace("_", "") for name in _TEXTS + _NUMBERS} | _DOUBTS
    table = read_table(source, spellings, sheet=sheet)
    if "security" not in table.columns:
        raise table.lacks("the securities", "call that column Security, Ticker or Symbol")
    if not table.columns.keys() & {"quantity", "value"}:
        raise table.lacks("the quantities", "call that column Quantity or Shares, or Value")
    if len(table.rows) > MAX_ORDERS:
        raise PriceFileError(f"It has {len(table.rows):,} rows, and a basket holds {MAX_ORDERS:,}")

    size_field = "quantity" if "quantity" in table.columns else "value"
    names, sizes = table.texts("security"), _numbers(table, size_field)
    sides = _sides(table, sizes, side, notes)
    _refuse_faults(table, names, sizes, sides, is_shares=size_field == "quantity")
    cells: dict[str, list[Any]] = {name: table.texts(name) for name in _TEXTS}
    cells |= {name: _numbers(table, name) for name in _NUMBERS}
    orders = []
    for row, (name, size) in enumerate(zip(names, sizes, strict=True)):
        given = {field: cell[row] for field, cell in cells.items() if cell[row] not in ("", None)}
        terms = {field: float(given.pop(field)) for field in OWN_TERMS if field in given}
        if size:
            amount = f"{100 * abs(size):.12g}%" if isinstance(size, _Percentage) else abs(size)
            orders.append(Listed(name, given | {"side": sides[row], size_field: amount}, terms))
    if not orders:
        raise PriceFileError("It has no order: give a row with a quantity for each security")
    if idle := [name for name, size in zip(names, sizes, strict=True) if not size]:
        notes.append(f"Left out of the list with a quantity of 0: {listing(idle, most=40)}.")
    notes += [*table.notes, *_remarks(table, size_field)]
    return orders


class _Percentage(float):
    """A fraction that was written with a percent sign."""


def _numbers(table: NamedTable, field: str) -> list[float | None]:
    """Only an empty cell is none: a spreadsheet's #N/A must not lift a limit."""
    cells = list(zip(table.rows, table.texts(field), strict=True))
    plain = [row for row, text in cells if not text.endswith("%")]
    numbers = iter(table.keeping(plain).numbers(field, are_prices=field not in _COUNTS))
    found = []
    for row, text in cells:
        number = _percentage(text, field) if text.endswith("%") else next(numbers)
        if number is None and text.strip("-"):
            raise PriceFileError(f"Line {row.line}: {quote(text)} is no {field}: write a number")
        found.append(number)
    return found


def _percentage(text: str, field: str) -> _Percentage | None:
    with suppress(DecimalException):
        if field in ("quantity", "max_participation"):
            return _Percentage(Decimal(text[:-1].replace(",", ".")) / 100)
    return None


def _sides(
    table: NamedTable, sizes: list[float | None], usual: str | None, notes: list[str]
) -> list[str | None]:
    if "side" in table.columns:
        return [side_of(text) if text else usual for text in table.texts("side")]
    if usual:
        return [usual] * len(sizes)
    if all((size or 0) >= 0 for size in sizes):
        advice = "add a column Side, write the sales with a minus, or set side for the whole list"
        raise table.lacks("the sides", advice, "side")
    notes.append("The list has no sides, so a quantity with a minus is a sale, and others buy.")
    return ["sell" if (size or 0) < 0 else "buy" for size in sizes]


def _refuse_faults(
    table: NamedTable,
    names: list[str],
    sizes: list[float | None],
    sides: list[str | None],
    *,
    is_shares: bool,
) -> None:
    counts = Counter(name.casefold() for name, size in zip(names, sizes, strict=True) if size)
    is_signed = "side" not in table.columns and any((size or 0) < 0 for size in sizes)
    faults = Faults()
    for row, name, size, side in zip(table.rows, names, sizes, sides, strict=True):
        place = f"{name} on line {row.line}" if name else f"Line {row.line}"
        if size is None:
            faults.add(place, "The quantity is missing: give it, or write 0")
        elif not size:
            continue
        elif not name:
            faults.add(place, "The security is missing: name it, or delete the row")
        elif side is None:
            faults.add(place, "The side cannot be read: write Buy or Sell")
        elif (side == "buy" and size < 0) or (side == "sell" and size > 0 and is_signed):
            faults.add(place, "The side and the quantity's sign disagree: correct one of them")
        elif is_shares and size % 1 and not isinstance(size, _Percentage):
            faults.add(place, "The quantity is not whole: round it, or write a percentage as 8%")
        elif counts[name.casefold()] > 1:
            faults.add(place, "The security is listed more than once: net its rows into one")
    faults.refuse()


def _remarks(table: NamedTable, size_field: str) -> Iterator[str]:
    unused = {*_DOUBTS, *({"value"} - {size_field})}
    used = {field: column for field, column in table.columns.items() if field not in unused}
    read = [f"{field} from {quote(column.name)}" for field, column in used.items()]
    yield f"The list gives {listed(read)}."
    if others := [quote(c.name) for c in table.layout.columns if c.name and c not in used.values()]:
        yield f"These columns of the list are not used: {listing(others, most=20)}."
    if any(table.texts("limit")):
        yield Caution("The list has limit prices, but a plan has none: they are not used.")
    currencies = sorted(set(table.texts("currency")) - {""})
    if len(currencies) > 1 and "price_unit" not in table.columns:
        raise PriceFileError(
            f"Its prices are in {listing(currencies)}, and a basket has one currency: add a "
            "column 'price_unit' with what one unit of each is worth in yours"
        )
