"""Splits a block trade over time, and proves how far that split can be from the best one.

The names in `__all__` are the public library. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

# Each is loaded when it is first asked for, so that a program waits only for what it uses.
_NAMES_BY_MODULE = {
    "baskets.forecasts.forecaster": ("forecast_basket",),
    "baskets.forecasts.result": ("BasketForecast",),
    "baskets.request": ("Basket",),
    "baskets.result": ("BasketResult",),
    "baskets.table": ("basket_table",),
    "client": ("Client", "ServiceError"),
    "files": ("PriceFile", "PriceFileError", "read_prices"),
    "forecasts": ("Forecast", "forecast"),
    "kinds": ("BasketJob",),
    "reports.evaluation": ("Evaluation", "evaluate"),
    "reports.table": ("schedule_table",),
    "reviews": ("Calibration", "Review", "calibrate", "review"),
    "schema.job": ("Job",),
    "schema.request": ("Request",),
    "schema.result": ("Progress", "Result"),
    "simulation": ("simulate_prices",),
    "solver": ("solve", "solve_basket"),
    "trades": ("orders_table",),
}

if TYPE_CHECKING:
    from blocksale.baskets.forecasts.forecaster import forecast_basket
    from blocksale.baskets.forecasts.result import BasketForecast
    from blocksale.baskets.request import Basket
    from blocksale.baskets.result import BasketResult
    from blocksale.baskets.table import basket_table
    from blocksale.client import Client, ServiceError
    from blocksale.files import PriceFile, PriceFileError, read_prices
    from blocksale.forecasts import Forecast, forecast
    from blocksale.kinds import BasketJob
    from blocksale.reports.evaluation import Evaluation, evaluate
    from blocksale.reports.table import schedule_table
    from blocksale.reviews import Calibration, Review, calibrate, review
    from blocksale.schema.job import Job
    from blocksale.schema.request import Request
    from blocksale.schema.result import Progress, Result
    from blocksale.simulation import simulate_prices
    from blocksale.solver import solve, solve_basket
    from blocksale.trades import orders_table
else:

    def __getattr__(name):
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"blocksale.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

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
