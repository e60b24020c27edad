"""Reads prices, volumes and times from a CSV, TSV or XLSX file, or from one pasted column."""

from blocksale.market.price_files.errors import PriceFileError, PriceFileTooLarge
from blocksale.market.price_files.reader import read_price_file
from blocksale.market.price_files.result import PriceColumns, PriceFile

__all__ = ["PriceColumns", "PriceFile", "PriceFileError", "PriceFileTooLarge", "read_price_file"]
