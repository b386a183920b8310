"""Forecasts from past years, scored against what then happened."""
