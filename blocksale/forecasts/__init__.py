"""From past bars to a request for the days to come, with no view on the price."""

from blocksale.forecasts.errors import ForecastError
from blocksale.forecasts.forecaster import Prints, forecast, forecast_bars, make_forecast
from blocksale.forecasts.impact import default_impact_model
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.replanning import replan, steps_in_days
from blocksale.forecasts.result import Forecast

__all__ = [
    "Forecast",
    "ForecastError",
    "Forecasting",
    "Prints",
    "default_impact_model",
    "forecast",
    "forecast_bars",
    "make_forecast",
    "replan",
    "steps_in_days",
]
