"""From past bars to a request for the days to come, with no view on the price."""

from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.forecaster import forecast, make_forecast
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.result import Forecast

__all__ = ["Forecast", "ForecastError", "Forecasting", "forecast", "make_forecast"]
