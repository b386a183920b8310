"""Tells the relations that Mortalis made from a user's own, which it must never replace.

Each of ours ends its comment with a signature that holds its name. A relation made in its place
has no comment, and a renamed one has another's signature, so both are the user's.
"""

import duckdb

from mortalis.build import ledger
from mortalis.build.ledger import Name
from mortalis.warehouse import literal, quoted

_RELATIONS = """
    select schema_name, table_name, 'table', comment from duckdb_tables()
    where database_name = current_database()
    union all
    select schema_name, view_name, 'view', comment from duckdb_views()
    where database_name = current_database() and not internal
"""
# Version 0.1.0 signed nothing. These are the working relations that it left under plain dbt.
_UNSIGNED = {
    "raw": "build cause_ranges comparability_ratios counts files notes populations",
    "seeds": "cause_schemes condensed_codes icd_categories published_ratios standard_populations",
    "staging": "stg_counts",
    "intermediate": """
        int_aging int_aging_counts int_all_series int_backtests int_cause_cells int_cause_codes
        int_cause_items int_cause_life_tables int_cause_mortality int_cause_quality int_cause_series
        int_code_quality int_comparisons int_count_quality int_counts int_datasets int_deaths
        int_denominators int_exposure_quality int_forecasts int_icd_segments int_input_quality
        int_item_causes int_item_deaths int_life_tables int_mortality int_nested_labels
        int_own_deaths int_paired_causes int_pairings int_person_counts int_person_quality
        int_ratios int_repeated_counts int_safe_bands int_schedules int_scheme_support int_schemes
        int_series int_smoothing int_spread_deaths
    """,
}
_UNSIGNED_MARTS = """
    affluence_profiles aging_by_segment aging_constancy aging_fits aging_heterogeneity aging_laws
    aging_rates aging_start_ages backtest_leaderboard backtest_scores best_practice_life_expectancy
    cause_breaks cause_deleted_life_expectancy cohort_life_tables data_quality dim_age dim_cause
    dim_model dim_population dim_sex dim_subgroup ensemble_weights excess_deaths fct_cause_mortality
    fct_mortality forecast_cause_shares forecast_cohorts forecast_crossings forecast_fits
    forecast_life_expectancy forecast_parameters forecast_paths forecast_rates forecast_residuals
    frozen_life_expectancy ill_defined_shares inequality_indices inequality_trends
    life_expectancy_decomposition life_expectancy_segments life_expectancy_timeline life_tables
    longevity multinomial_diagnostics multiple_decrement_tables shock_years smoothed_rates
    smoothing_fits source_files standardised_rates subgroup_backtests subgroup_cause_rates
    subgroup_improvement subgroup_profiles warehouse_info years_of_life_lost
"""
_UNSIGNED_VERSION = "0.1.0"


def signature(name: str) -> str:
    """The end of the comment on our relation `name`. The macro `sign` writes the same."""
    return f"Made by Mortalis as {name}."


def sign(
    connection: duckdb.DuckDBPyConnection, kind: str, path: tuple[str, ...], description: str = ""
) -> None:
    """Comments on the table or view at `path`, and marks it as ours."""
    text = f"{description.strip()} {signature(path[-1])}".strip()
    connection.execute(f"comment on {kind} {quoted(*path)} is {literal(text)}")


def relations(connection: duckdb.DuckDBPyConnection) -> dict[Name, str]:
    """Every relation of the file, and whether it is a table or a view."""
    return {(schema, name): kind for schema, name, kind, _ in connection.sql(_RELATIONS).fetchall()}


def ours(connection: duckdb.DuckDBPyConnection) -> set[Name]:
    """The relations that Mortalis made, and that the user has not since made their own."""
    comments = {(s, name): text or "" for s, name, _, text in connection.sql(_RELATIONS).fetchall()}
    signed = {name for name, text in comments.items() if text.endswith(signature(name[1]))}
    published, intact = set(ledger.read(connection)), set(ledger.intact(connection))
    return (signed - published) | intact | _left_by_first_release(connection, comments)


def _left_by_first_release(
    connection: duckdb.DuckDBPyConnection, comments: dict[Name, str]
) -> set[Name]:
    try:
        query = "select value from raw.build where kind = 'version' and key = 'mortalis'"
        versions = connection.sql(query).fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        return set()
    if versions != [(_UNSIGNED_VERSION,)] or comments.get(("raw", "build")):
        return set()
    working = {(schema, name) for schema, names in _UNSIGNED.items() for name in names.split()}
    marts = {("main", name) for name in _UNSIGNED_MARTS.split() if comments.get(("main", name))}
    return (working & comments.keys()) | marts


def adopt(connection: duckdb.DuckDBPyConnection) -> set[Name]:
    """Signs each of our relations that an earlier release left unsigned, and returns them all."""
    found = ours(connection)
    for schema, name, kind, comment in connection.sql(_RELATIONS).fetchall():
        if (schema, name) in found and not (comment or "").endswith(signature(name)):
            sign(connection, kind, (schema, name), comment or "")
    return found
