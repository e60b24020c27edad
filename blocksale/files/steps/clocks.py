"""A column of times of day that stands beside a column of dates."""

import re
from datetime import datetime, time
from decimal import Decimal

from blocksale.files.cells.moments import NO_DATE, after_days, read_moment, text_of, texts_of
from blocksale.files.columns.column import Column
from blocksale.files.errors import PriceFileError, quote
from blocksale.files.table import Row

_PART_OF_DAY = re.compile(r"0(?:[.,]\d+)?")


def read_clocks(rows: list[Row], columns: list[Column]) -> list[datetime]:
    """From one column, or from those of the hour and the minute."""
    column = columns[0]
    texts = texts_of(column.cells_in(rows))
    for minutes in columns[1:]:
        texts = [
            f"{t}:{text_of(r.at(minutes.index)):0>2}" for t, r in zip(texts, rows, strict=True)
        ]
    if all(map(_PART_OF_DAY.fullmatch, texts)):
        midnight = datetime.combine(NO_DATE, time())
        return [after_days(midnight, Decimal(text.replace(",", "."))) for text in texts]
    # 930 and 93000 are both half past nine: the longest tells which spelling this is.
    longest = max(map(len, texts))
    digits = next((width for width in (2, 4, 6) if longest <= width), 9)
    clocks = {}
    for text in dict.fromkeys(texts):
        moment = read_moment(_with_colons(text, digits), "day")
        if not moment or moment.date() != NO_DATE:
            line = rows[texts.index(text)].line
            raise PriceFileError(
                f"Line {line}: {quote(text)} in {column} is not a time of day: "
                "write it like 09:30:00"
            )
        clocks[text] = moment
    return [clocks[text] for text in texts]


def _with_colons(text: str, digits: int) -> str:
    if text.isdigit():
        text = text.zfill(digits).ljust(9, "0")
        return f"{text[:2]}:{text[2:4]}:{text[4:6]}.{text[6:]}"
    return text if ":" in text else re.sub(r"\.(?=\d)", ":", text, count=2)
