"""The published tables as the dbt project describes them: by subject, with their columns."""

import functools
import re
from typing import Any

import yaml

from mortalis.locations import PROJECT

# The five tables that most people want, and what each answers.
FIRST = {
    "longevity": "How long do people live?",
    "life_tables": "What is the chance of dying at each age?",
    "life_expectancy_timeline": "How long will they live?",
    "fct_mortality": "How many died, out of how many?",
    "data_quality": "What was skipped, guessed or doubtful?",
}
# Subjects are the folders of `models`. These come first, in this order.
_ORDER = ("facts", "longevity", "trends", "forecasts", "shocks", "backtests", "inequality")
_BACKTESTS = "enough years to test a forecast on"
_SHOCK = "a year of unusually high mortality, or the setting shock_years"
_NEEDS = {
    "by_cause": "deaths by cause",
    "by_subgroup": "subgroups, such as income groups or regions",
    "from_register": "a person-level register with income or wealth",
}
# The tables that ordinary data may leave empty, for a reason that no tag gives.
_OWN_NEEDS = {
    "actual_vs_expected": "subgroups, a published life table or the setting reference_populations",
    "actual_vs_expected_by_amount": "a pension file with a weight, and a reference",
    "amount_weighted_rates": "a pension file with a weight",
    "backtest_coverage": _BACKTESTS,
    "backtest_leaderboard": _BACKTESTS,
    "backtest_scores": _BACKTESTS,
    "best_practice_life_expectancy": "life tables from birth to an open age group of 80 or more",
    "cause_breaks": "deaths by cause in two revisions of the ICD, and no min_cell_deaths",
    "excess_deaths": _SHOCK,
    "forecast_bounds": "the setting forecast_levels, or the model cause_linked",
    "forecast_crossings": "two forecasts of life expectancy that cross",
    "forecast_paths": "the setting forecast_saved_paths",
    "ill_defined_shares": "deaths by ICD code",
    "multinomial_diagnostics": "a multinomial model in the setting forecast_models",
    "scenario_effects": "the setting scenarios",
    "shock_years": _SHOCK,
    "small_area_longevity": "several populations or subgroups, one with under small_area_deaths",
}
_USUAL_NEED = "deaths with exposures or a population"


@functools.cache
def tables() -> dict[str, list[dict[str, Any]]]:
    """The published models of each subject, with shared descriptions filled in."""
    models, loader = PROJECT / "models", getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    shared = "".join(path.read_text(encoding="utf-8") for path in models.rglob("*.md"))
    blocks = dict(re.findall(r"{% docs (\w+) %}(.*?){% enddocs %}", shared, re.DOTALL))

    def filled(text: str) -> str:
        text = re.sub(r"""{{\s*doc\(["'](\w+)["']\)\s*}}""", lambda found: blocks[found[1]], text)
        return " ".join(text.split())

    subjects: dict[str, list[dict[str, Any]]] = {subject: [] for subject in _ORDER}
    for path in sorted(models.rglob("[!_]*.yml")):
        for model in yaml.load(path.read_bytes(), loader).get("models", []):
            for described in (model, *model["columns"]):
                described["description"] = filled(described["description"])
            subjects.setdefault(path.parent.name, []).append(model)
    return subjects


def by_name() -> dict[str, dict[str, Any]]:
    """Each published model under the name that a query gives it."""
    return {name_of(model): model for models in tables().values() for model in models}


def name_of(model: dict[str, Any]) -> str:
    """A model's name in SQL: with its schema, if that is not main."""
    alias = model.get("config", {}).get("alias")
    return f"bi.{alias}" if alias else model["name"]


def needs(model: dict[str, Any]) -> str:
    """What fills a table that is empty."""
    tagged = [_NEEDS[tag] for tag in model.get("config", {}).get("tags", []) if tag in _NEEDS]
    return _OWN_NEEDS.get(model["name"]) or " and ".join(tagged) or _USUAL_NEED
