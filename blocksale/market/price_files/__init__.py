"""Reads prices, volumes and times from a vendor's export, a workbook or one pasted column."""

from blocksale.market.price_files.errors import PriceFileError, PriceFileTooLarge
from blocksale.market.price_files.options import Reading
from blocksale.market.price_files.preview import Preview
from blocksale.market.price_files.reader import (
    MAX_BYTES,
    Source,
    read_bars,
    read_price_file,
    read_prices,
)
from blocksale.market.price_files.result import Bars, PriceFile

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
    "read_price_file",
    "read_prices",
]
