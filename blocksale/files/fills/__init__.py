"""Reads one order's fills from a broker's export."""
