"""Where prices come from: files, forecasts and simulation."""
