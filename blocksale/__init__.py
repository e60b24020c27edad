"""Splits a block sale over time, and proves how far that split can be from the best one.

The names in `__all__` are the public library. Every submodule is internal.
"""

from blocksale.evaluation import Evaluation, evaluate
from blocksale.request import Request
from blocksale.result import Progress, Result
from blocksale.simulation import simulate_prices
from blocksale.solver import solve

__all__ = ["Evaluation", "Progress", "Request", "Result", "evaluate", "simulate_prices", "solve"]
