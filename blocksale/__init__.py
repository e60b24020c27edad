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
    "client": ("Client", "ServiceError"),
    "files": ("PriceFile", "PriceFileError", "read_prices"),
    "forecasts": ("Forecast", "forecast"),
    "kinds": ("BasketJob",),
    "reports.evaluation": ("Evaluation", "evaluate"),
    "reviews": ("Calibration", "Review", "calibrate", "review"),
    "schema.job": ("Job",),
    "schema.request": ("Request",),
    "schema.result": ("Progress", "Result"),
    "simulation": ("simulate_prices",),
    "solver": ("solve", "solve_basket"),
    "tables": ("orders_table", "schedule_table"),
}

if TYPE_CHECKING:
    from blocksale.baskets.forecasts.forecaster import forecast_basket as forecast_basket
    from blocksale.baskets.forecasts.result import BasketForecast as BasketForecast
    from blocksale.baskets.request import Basket as Basket
    from blocksale.baskets.result import BasketResult as BasketResult
    from blocksale.client import Client as Client
    from blocksale.client import ServiceError as ServiceError
    from blocksale.files import PriceFile as PriceFile
    from blocksale.files import PriceFileError as PriceFileError
    from blocksale.files import read_prices as read_prices
    from blocksale.forecasts import Forecast as Forecast
    from blocksale.forecasts import forecast as forecast
    from blocksale.kinds import BasketJob as BasketJob
    from blocksale.reports.evaluation import Evaluation as Evaluation
    from blocksale.reports.evaluation import evaluate as evaluate
    from blocksale.reviews import Calibration as Calibration
    from blocksale.reviews import Review as Review
    from blocksale.reviews import calibrate as calibrate
    from blocksale.reviews import review as review
    from blocksale.schema.job import Job as Job
    from blocksale.schema.request import Request as Request
    from blocksale.schema.result import Progress as Progress
    from blocksale.schema.result import Result as Result
    from blocksale.simulation import simulate_prices as simulate_prices
    from blocksale.solver import solve as solve
    from blocksale.solver import solve_basket as solve_basket
    from blocksale.tables import orders_table as orders_table
    from blocksale.tables import schedule_table as schedule_table
else:
    __all__ = sorted(name for names in _NAMES_BY_MODULE.values() for name in names)

    def __getattr__(name):
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"blocksale.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__
