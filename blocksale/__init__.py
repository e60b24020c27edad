"""Splits a block trade over time, and proves how far that split can be from the best one.

The names in `__all__` are the public library. Every submodule is internal.
"""

from importlib import import_module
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

# These wait until they are asked for, so that a plan starts sooner: the client loads httpx.
_LATER = dict.fromkeys(["Client", "ServiceError"], "client")
_LATER |= dict.fromkeys(["Calibration", "Review", "calibrate", "review"], "reviews")
_LATER |= dict.fromkeys(["BasketForecast", "forecast_basket"], "baskets.forecasts.forecaster")

if TYPE_CHECKING:
    from blocksale.baskets.forecasts.forecaster import forecast_basket
    from blocksale.baskets.forecasts.result import BasketForecast
    from blocksale.client import Client, ServiceError
    from blocksale.reviews import Calibration, Review, calibrate, review
else:

    def __getattr__(name):
        if name not in _LATER:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"blocksale.{_LATER[name]}"), name)

    def __dir__():
        return __all__


__all__ = [
    "Basket",
    "BasketForecast",
    "BasketJob",
    "BasketResult",
    "Calibration",
    "Client",
    "Evaluation",
    "Forecast",
    "Job",
    "PriceFile",
    "PriceFileError",
    "Progress",
    "Request",
    "Result",
    "Review",
    "ServiceError",
    "basket_table",
    "calibrate",
    "evaluate",
    "forecast",
    "forecast_basket",
    "orders_table",
    "read_prices",
    "review",
    "schedule_table",
    "simulate_prices",
    "solve",
    "solve_basket",
]
