"""Mortalis: life tables, aging rates and forecasts in one DuckDB file."""

__version__ = "0.1.0"
