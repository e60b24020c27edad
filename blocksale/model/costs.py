"""Moved to `terms`."""

from blocksale.model.terms import BPS, MAX_RISK_AVERSION

__all__ = ["BPS", "MAX_RISK_AVERSION"]
