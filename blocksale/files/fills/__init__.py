"""Reads one order's fills from a broker's export, and lays them on its steps."""

from blocksale.files.fills.placing import fills_of, whole_shares
from blocksale.files.fills.reader import MAX_ROWS, Fills, Wanted, read_fills

__all__ = ["MAX_ROWS", "Fills", "Wanted", "fills_of", "read_fills", "whole_shares"]
