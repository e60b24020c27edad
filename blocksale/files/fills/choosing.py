"""Which rows are the order's own: no totals, and of its security and its side."""

import re
import unicodedata
from collections import defaultdict
from statistics import median

from blocksale.files.columns.securities import which_security
from blocksale.files.errors import PriceFileError, is_named, listing, on_lines, quote
from blocksale.files.named_table import NamedTable
from blocksale.files.sides import Side, side_of
from blocksale.files.table import Row

_NEAR = 0.1  # of the order's price, within which an unnamed security may be the order's
_DIGIT, _TOTAL = re.compile(r"\d"), re.compile(r"total|\bsum(me)?\b|gesamt", re.IGNORECASE)
_NOUNS = {"buy": "purchase", "sell": "sale"}


def without_totals(table: NamedTable) -> NamedTable:
    """A total has no time. It says that it is one, or else has the shares of all the rows above."""
    field = next((f for f in ("utc_time", "time", "date") if f in table.columns), None)
    cells = table.columns[field].cells_in(table.rows) if field else []
    untimed = [index for index, cell in enumerate(cells) if not _DIGIT.search(str(cell))]
    totals = {table.rows[i].line for i in untimed if _TOTAL.search(str(table.rows[i].cells))}
    if untimed[-1:] == [len(cells) - 1]:
        *above, last = table.numbers("shares")
        if len(above) > 1 and last == sum(filter(None, above)):
            totals.add(table.rows[-1].line)
    if totals:
        table.notes.append(f"Left out as a total: {on_lines(sorted(totals))}.")
    return table.keeping([row for row in table.rows if row.line not in totals])


def of_security(
    table: NamedTable, security: str | None, price: float | None, warnings: list[str]
) -> tuple[NamedTable, str | None]:
    """The rows of the security, and its name. Without one, the price may tell which is meant."""
    fields = [field for field in ("security", "security_id") if any(table.texts(field))]
    if not fields:
        return table, security
    groupings = [_grouped(table, field) for field in fields]
    groups = groupings[0]
    if security:
        groups, names = max(((g, _called(security, list(g))) for g in groupings), key=_is_found)
        if len(names) != 1:
            raise which_security(list(groupings[0]), f"No fills are of {quote(security)}")
    elif len(names := list(groups)) > 1:
        names = [name for name in names if price and _is_near(table.keeping(groups[name]), price)]
        if len(names) != 1:
            raise which_security(list(groups), "The fills are of several securities")
        warnings.append(
            f"The order is taken to be in {quote(names[0])}, the file's only security near its "
            "price: set security to be sure."
        )
    if others := [quote(name) for name in groups if name != names[0]]:
        lines = sorted(row.line for name in groups if name != names[0] for row in groups[name])
        table.notes.append(f"Left out for being in {listing(others)}: {on_lines(lines)}.")
    return table.keeping(groups[names[0]]), security or names[0]


def _is_found(choice: tuple[object, list[str]]) -> bool:
    return len(choice[1]) == 1


def _grouped(table: NamedTable, field: str) -> dict[str, list[Row]]:
    """A statement may name each security once, beside its first fill."""
    texts = table.codes(field)
    names = {text: unicodedata.normalize("NFKC", text).upper().rstrip(".") for text in set(texts)}
    groups: dict[str, list[Row]] = defaultdict(list)
    name = names[next(filter(None, texts))]
    for row, text in zip(table.rows, texts, strict=True):
        name = names[text] or name
        groups[name].append(row)
    return groups


def _called(security: str, names: list[str]) -> list[str]:
    """ACME is also "ACME US Equity" and ACME.N, and a spreadsheet makes 5930 of 005930."""

    def root(name: str) -> str:
        return re.split(r"[ .]", name)[0].lstrip("0").upper()

    wanted = security.lstrip("0").upper().rstrip(".")
    exact = [name for name in names if is_named(name, security.rstrip("."))]
    return exact or [n for n in names if wanted == root(n) or n.lstrip("0") == root(security)]


def _is_near(table: NamedTable, price: float) -> bool:
    prices = [each for each in table.numbers("price", are_prices=True) if each]
    return bool(prices) and abs(median(prices) / price - 1) < _NEAR


def check_side(table: NamedTable, shares: list[float], side: Side) -> None:
    """A column of sides decides, or else the signs of the shares."""
    sides: list[Side | None] = ["sell" if each < 0 else "buy" for each in shares]
    if (field := _side_field(table)) is not None:
        texts = table.codes(field)
        meanings = {text: side_of(text) for text in set(texts)}
        sides = [meanings[text] for text in texts]
        for row, text, found in zip(table.rows, texts, sides, strict=True):
            if found is None:
                raise PriceFileError(
                    f"Line {row.line}: {quote(text)} in {table.columns[field]} is no side: "
                    "write buy or sell, or delete the row if it is no fill"
                )
    elif "sell" not in sides:
        table.notes.append(f"The file gives no side, so each fill is taken as a {_NOUNS[side]}.")
        return
    if wrong := [row.line for row, found in zip(table.rows, sides, strict=True) if found != side]:
        raise PriceFileError(
            f"The order is a {_NOUNS[side]}, but the fills on {on_lines(wrong)} are "
            f"{_NOUNS['buy' if side == 'sell' else 'sell']}s. Are they another order's? "
            "Delete them, or give the order that they belong to"
        )


def _side_field(table: NamedTable) -> str | None:
    """A column such as "Type" holds sides only if its words say so."""
    if any(table.texts("side")):
        return "side"
    for field in ("action", "type"):
        if any(side_of(text) for text in set(table.texts(field)) if not text.isdigit()):
            return field
    return None
