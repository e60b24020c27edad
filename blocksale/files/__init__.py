"""Reads prices, volumes and times from a vendor's export, a workbook or one pasted column."""

from blocksale.files.errors import PriceFileError, PriceFileTooLarge
from blocksale.files.formats.loading import Source
from blocksale.files.options import Reading
from blocksale.files.preview import Preview
from blocksale.files.reader import read_bars, read_histories, read_history, read_prices
from blocksale.files.result import Bars, PriceFile
from blocksale.files.table import MAX_BYTES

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
    "read_histories",
    "read_history",
    "read_prices",
]
