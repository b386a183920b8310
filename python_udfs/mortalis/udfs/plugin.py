"""The path by which dbt profiles name the plugin."""

from mortalis.build.plugin import Plugin

__all__ = ["Plugin"]
