"""Every setting, declared once: a module for each subject, titled by its docstring.

A module lists `SETTINGS`, and may offer `check_together(chosen)` for a rule that spans several.
`python -m scripts.reference` writes the vars of `dbt_project.yml` and the manual's page from them.
"""

from mortalis.settings.schema import (
    aging,
    backtests,
    computation,
    facts,
    forecasts,
    inputs,
    life_tables,
    registers,
)

SUBJECTS = (inputs, facts, registers, life_tables, aging, forecasts, backtests, computation)
SCHEMA = {setting.name: setting for subject in SUBJECTS for setting in subject.SETTINGS}
