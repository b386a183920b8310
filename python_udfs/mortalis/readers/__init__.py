"""Recognises input files by content and loads them into the schema `raw`, dbt's sources."""

from mortalis.readers.loading import declare, load
from mortalis.readers.parsing.countries import population_label
from mortalis.readers.summary import FileSummary, inspect

__all__ = ["FileSummary", "declare", "inspect", "load", "population_label"]
