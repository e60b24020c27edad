"""Text to rows. The separator is the one that leaves the most numbers and times whole."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from blocksale.files.cells.moments import is_value
from blocksale.files.cells.numerals import numeral
from blocksale.files.cells.vocabulary import Role, meaning
from blocksale.files.errors import PriceFileError, PriceFileTooLarge
from blocksale.files.table import MAX_CELLS, Room, Row, Table, too_many_cells

_LONGEST_LINE = 1_000_000
_SEPARATORS = ("\t", ";", "|", ",", " ")
# Decoded text holds no control characters, so this one splits nothing.
_ONE_COLUMN = "\x1f"
_DECLARATION = re.compile(r'"?sep=([^\w\s"]|\t)"?[,;\t]*(?=\n)', re.IGNORECASE)


def read_delimited(text: str, room: Room) -> Table:
    text = (
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r\r", "\n").replace("\r", "\n")
    )
    if re.match(r"\s*+(?:<[!?]|<(?i:html|table|div|meta))", text):
        raise PriceFileError("This is HTML or XML, not a table: save the prices as CSV or XLSX")
    if text.count("\n") > MAX_CELLS // 2:
        raise too_many_cells()
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        raise PriceFileTooLarge(
            f"A line has more than {_LONGEST_LINE:,} characters: put one step on each line"
        )
    if declared := _DECLARATION.match(text):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(text)
    if text.count(separator) > MAX_CELLS:
        raise too_many_cells()
    room.check_sample(lines, lambda line: _numbers_in(line, separator))
    rows = room.filled(_rows(lines, separator, _clean if '="' in text else str.strip))
    return Table(rows, None if separator == _ONE_COLUMN else separator)


def _separator(text: str) -> str:
    lines = [line for line in text.lstrip()[:30_000].split("\n") if line.strip()][:200]
    if _is_one_column([line.strip(' \u00a0"') for line in lines]):
        return _ONE_COLUMN

    def digits_in_values(separator: str) -> int:
        rows = [cells for line in lines if len(cells := _split(line, separator)) > 1]
        values = [cell for cells in rows for cell in cells if is_value(_clean(cell))]
        return sum(character.isdigit() for value in values for character in value)

    scores = {separator: digits_in_values(separator) for separator in _SEPARATORS}
    # Commas and spaces also occur inside cells, so a narrow lead is not enough for them.
    if not (best := max(scores.values())):  # a table of words, such as "ACME,sell,8%"
        return next((s for s in _SEPARATORS[:-1] if lines and s in lines[-1]), _ONE_COLUMN)
    return next((s for s, score in scores.items() if score > 0.6 * best), _ONE_COLUMN)


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _is_one_column(lines: list[str]) -> bool:
    """Whether lines such as 101,25 or 1,234.50 are each one number."""
    numbers = [line for line in lines if numeral(line) and not line.startswith(",")]
    with_digits = [line for line in lines if re.search(r"\d", line)]
    if 2 * len(numbers) < len(with_digits) or not numbers:
        return False
    for separator in ", ":
        if not any(separator in number for number in numbers):
            continue
        above = lines[: lines.index(numbers[0])]
        for line in [line for line in above if re.search(r"[^\W\d]", line)][-1:]:
            names = line.split(separator)
            roles = [meaning(name).role for name in names]
            fits = len(names) == numbers[0].count(separator) + 1
            known = set(roles[1:]) - {Role.UNKNOWN} and roles != [Role.PRICE] * len(roles)
            if fits and (known or (separator == "," and re.fullmatch(r"\w+(,\w+)+", line))):
                return False
    return not _are_numbered(numbers)


def _are_numbered(lines: list[str]) -> bool:
    """1,101.25 then 2,101.30 and 3,101.20 are steps with prices, not prices in thousands."""
    steps = [int(match[1]) for line in lines if (match := re.match(r"(\d+)[, ]\d+\.", line))]
    return len(steps) > 2 and all(later == earlier + 1 for earlier, later in pairwise(steps))


def _numbers_in(line: str, separator: str) -> set[object]:
    cells = _split(line[:10_000], separator)
    return {index for index, cell in enumerate(cells) if numeral(_clean(cell))}


def _rows(lines: list[str], separator: str, clean: Callable[[str], str]) -> Iterator[Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, separator):
                raise _open_quote(line)
            if separator == " " and cells[-1:] == [""]:
                cells.pop()
            if cells:
                yield Row(line, tuple(map(clean, cells)))
            line = reader.line_num + 1
    except csv.Error:
        raise _open_quote(line) from None


def _clean(cell: str) -> str:
    """Exports write ="101.50" to stop a spreadsheet from reformatting it."""
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell.strip()


def _swallows_rows(cells: list[str], separator: str) -> bool:
    inner_lines = (line for cell in cells for line in cell.split("\n")[1:4])
    return any(is_value(part.strip()) for line in inner_lines for part in line.split(separator))


def _open_quote(line: int) -> PriceFileError:
    return PriceFileError(
        f"Line {line} has a quotation mark that is not closed, or a cell far too long: "
        "correct or delete the line"
    )
