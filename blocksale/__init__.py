"""Splits a block trade over time, and proves how far that split can be from the best one.

The names in `__all__` are the public library. Every submodule is internal.
"""

from typing import TYPE_CHECKING

from blocksale.baskets.request import Basket
from blocksale.baskets.result import BasketResult
from blocksale.baskets.table import basket_table
from blocksale.files import PriceFile, PriceFileError, read_prices
from blocksale.forecasts import Forecast, forecast
from blocksale.kinds import BasketJob
from blocksale.reports.evaluation import Evaluation, evaluate
from blocksale.reports.table import schedule_table
from blocksale.schema.job import Job
from blocksale.schema.request import Request
from blocksale.schema.result import Progress, Result
from blocksale.simulation import simulate_prices
from blocksale.solver import solve, solve_basket
from blocksale.trades import orders_table

if TYPE_CHECKING:
    from blocksale.client import Client, ServiceError
else:

    def __getattr__(name):
        """The client loads httpx, which is slow to import, so it waits until it is asked for."""
        if name not in ("Client", "ServiceError"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from blocksale import client

        return getattr(client, name)

    def __dir__():
        return __all__


__all__ = [
    "Basket",
    "BasketJob",
    "BasketResult",
    "Client",
    "Evaluation",
    "Forecast",
    "Job",
    "PriceFile",
    "PriceFileError",
    "Progress",
    "Request",
    "Result",
    "ServiceError",
    "basket_table",
    "evaluate",
    "forecast",
    "orders_table",
    "read_prices",
    "schedule_table",
    "simulate_prices",
    "solve",
    "solve_basket",
]
