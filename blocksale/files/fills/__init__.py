"""Reads one order's fills from a broker's export, and lays them on its steps."""
