"""The methods as DuckDB functions: Arrow adapters, one registry, and the dbt plugin."""
