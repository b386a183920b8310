"""What `help()` says of a DataFrame function: its input, options, result and an example."""

import textwrap

from mortalis.settings import SCHEMA
from mortalis.udfs.registry import Function, option_defaults

# The options that no setting shares its name with, and so its meaning.
_MEANINGS = {
    "fewest_deaths": "no break is fitted if a year has fewer deaths",
    "independent_errors": "does not widen the intervals where residuals are autocorrelated",
    "lambda_age": "the penalty over age; null lets the criterion choose it",
    "lambda_year": "the penalty over years; null lets the criterion choose it",
    "infants_apart": "fits age 0 apart from the smooth curve over the other ages",
    "min_breaks": "fewest breaks in the trend",
    "overdispersion": "allows for more noise than Poisson counts have",
    "skip_shocks": "leaves out years far below the local trend, such as wars and pandemics",
    "unit_root_test": "adf or kpss: the test that decides how often the index is differenced",
    "with_direct": "adds the life expectancy from each area's own counts alone",
}
# How to make the input of the functions that do not take plain counts.
_INPUTS = {
    "arriaga": 'counts.query("year == 2019").rename(columns={"sex": "side"})',
    "cause_deleted": '{"cause": ["a", "b"] * 2, "age": [0, 0, 60, 60], '
    '"death_rate": [0.001, 0.002, 0.03, 0.02]}',
    "cohort_life_table": "counts.assign(death_rate=counts.deaths / counts.exposure)",
    "death_ratio": '{"deaths": [12, 30], "expected_deaths": [10.5, 24.0]}',
    "disjoint_causes": '{"cell": [1, 1, 1, 2, 2, 2], "cause": ["cancer", "lung", "other"] * 2, '
    '"deaths": [30, 18, 70, 60, 10, 40], "all_deaths": [100] * 6}',
    "forecast_catalogue": '{"model": ["all"]}',
    "gamma_interval": '{"rate": [0.008], "variance": [1.6e-6], "one_death": [0.0002]}',
    "index_models": 'mortalis.forecast_indices(counts, models=["lee_carter"])'
    """.query("kind == 'fitted'")""",
    "inequality_index": '{"subgroup_rank": [1, 2, 3], "value": [76.0, 79.5, 82.0]}',
    "linear_trend": '{"year": [2000, 2001, 2002, 2003], "value": [1.0, 1.4, 2.1, 2.4]}',
    "meta_analysis": '{"estimate": [0.10, 0.12, 0.11], "std_error": [0.01, 0.02, 0.01]}',
    "revision_break": '{"year": [1993, 1994, 1995, 1996, 1997, 1998], "change_year": [1996] * 6, '
    '"deaths": [410, 395, 402, 520, 508, 515], "expected_deaths": [450] * 6}',
    "segmented_trend": "mortalis.longevity(counts)",
    "subgroup_backtests": 'counts.rename(columns={"sex": "subgroup"})',
}


def docstring(function: Function, table: str) -> str:
    """The help of the function that gives `table`."""
    optional = f", and may have {', '.join(function.optional)}" if function.optional else ""
    keys = f"By default those it has of {', '.join(function.keys)}." if function.keys else ""
    arguments = {
        "data": "a pandas, Polars or Arrow table, or a dict of columns. It needs the columns "
        f"{', '.join(function.required)}{optional}. Headings and labels may be as in an input "
        "file: country, Dx, 1-4, F.",
        "keys": f"the columns for each value of which it is computed apart. {keys}",
    } | {name: meaning(function, name) or "" for name in option_defaults(function)}
    parts = [
        function.description,
        "Arguments:\n" + "\n".join(_entry(f"{name}: {text}") for name, text in arguments.items()),
        "Returns:\n"
        + _entry(
            f"A table of the same kind as data: the keys, and {', '.join(function.results[table])}."
            " A series that gives no result raises a MortalisWarning with the reason."
        ),
        "Example:\n" + "\n".join(f"    >>> {line}" for line in example(function, table)),
    ]
    return "\n\n".join(parts)


def meaning(function: Function, option: str) -> str | None:
    """What an option does: the meaning of the setting that the build passes for it."""
    prefixes = (function.var_prefix, "", "forecast_", "aging_", "smoothing_")
    setting = next((SCHEMA[p + option] for p in prefixes if p + option in SCHEMA), None)
    return _MEANINGS.get(option) or (setting.meaning if setting else None)


def example(function: Function, table: str) -> list[str]:
    """Statements that call the function on simulated data."""
    data = _INPUTS.get(function.name, "counts")
    setup = ["counts = mortalis.demo_counts()"] if "counts" in data else []
    return [*setup, f"mortalis.{table}({data})"]


def _entry(text: str) -> str:
    return textwrap.fill(text, 92, initial_indent="    ", subsequent_indent="        ")
