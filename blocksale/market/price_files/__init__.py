"""Reads prices, volumes and times from a vendor's export, a workbook or one pasted column."""

from blocksale.market.price_files.errors import PriceFileError, PriceFileTooLarge
from blocksale.market.price_files.options import Reading
from blocksale.market.price_files.preview import Preview
from blocksale.market.price_files.reader import (
    Source,
    read_bars,
    read_prices,
)
from blocksale.market.price_files.result import Bars, PriceFile
from blocksale.market.price_files.table import MAX_BYTES

__all__ = [
    "MAX_BYTES",
    "Bars",
    "Preview",
    "PriceFile",
    "PriceFileError",
    "PriceFileTooLarge",
    "Reading",
    "Source",
    "read_bars",
    "read_prices",
]
