"""Numerical methods: arrays in, typed results out. Nothing here knows DuckDB, dbt or files."""
