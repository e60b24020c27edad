"""Splits a block sale over time, and proves how far that split can be from the best one.

The names in `__all__` are the public library. Every submodule is internal.
"""

from blocksale.market.simulation import simulate_prices
from blocksale.reports.evaluation import Evaluation, evaluate
from blocksale.schema.request import Request
from blocksale.schema.result import Progress, Result
from blocksale.solver import solve

__all__ = ["Evaluation", "Progress", "Request", "Result", "evaluate", "simulate_prices", "solve"]
