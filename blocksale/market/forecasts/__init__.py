"""From past bars to a request for the days to come, with no view on the price."""

from blocksale.market.forecasts.errors import ForecastError
from blocksale.market.forecasts.forecaster import forecast, make_forecast
from blocksale.market.forecasts.options import Forecasting
from blocksale.market.forecasts.result import Forecast

__all__ = ["Forecast", "ForecastError", "Forecasting", "forecast", "make_forecast"]
