"""The forecasting models. Each module here lists its own in `MODELS`, and is found by that."""

import dataclasses
import functools
import importlib
import pkgutil
from collections.abc import Iterable, Mapping
from typing import Any

from mortalis.errors import MortalisError, suggest
from mortalis.methods.forecasting.interface import ForecastSettings, Model, Options
from mortalis.methods.forecasting.scenarios.adjustment import adjusted
from mortalis.methods.forecasting.scenarios.definition import scenario_of
from mortalis.validation import validated


@functools.cache
def catalogue() -> Mapping[str, Model]:
    """Every model, by name."""
    modules = [
        importlib.import_module(f"{__name__}.{module.name}")
        for module in pkgutil.iter_modules(__path__)
    ]
    return {model.name: model for module in modules for model in module.MODELS}


def configured(name: str, settings: ForecastSettings) -> tuple[Model, Options]:
    """The model or scenario `name` and its options: the user's over its own defaults."""
    if name in settings.scenarios:
        return _as_model(name, settings)
    if name not in catalogue():
        raise MortalisError(f"Unknown forecast model {name!r}. {suggest(name, catalogue())}")
    model = catalogue()[name]
    if not settings.options.get(name):
        return model, model.options
    if isinstance(year := settings.options[name].get("first_year"), int) and year < (
        settings.first_year or year
    ):
        raise MortalisError(
            f"forecast_options.{name}.first_year ({year}) is before forecast_first_year "
            f"({settings.first_year}), which bounds every model. Lower forecast_first_year too."
        )
    values = dataclasses.asdict(model.options) | settings.options[name]
    places = {option: f"forecast_options.{name}.{option}" for option in values}
    return model, validated(type(model.options), values, places)


def with_scenarios(models: Iterable[str], settings: ForecastSettings) -> list[str]:
    """The names to forecast: `models`, the models that the scenarios start from, and those."""
    bases = (scenario_of(name, given).model for name, given in settings.scenarios.items())
    return list(dict.fromkeys([*models, *bases, *settings.scenarios]))


def _as_model(name: str, settings: ForecastSettings) -> tuple[Model, Options]:
    if name in catalogue() or name == "all" or not name.strip():
        raise MortalisError(f"A scenario cannot be called {name!r}. Give it a name of its own.")
    if name in settings.options:
        raise MortalisError(
            f"forecast_options.{name} names a scenario, which takes the options of its model. "
            "Set them under that model's name."
        )
    scenario = scenario_of(name, settings.scenarios[name])
    model, options = configured(scenario.model, dataclasses.replace(settings, scenarios={}))
    if scenario.shock_half_life is not None:
        own: dict[str, Any] = {"shock_half_life": scenario.shock_half_life}
        options = dataclasses.replace(options, **own)
    return dataclasses.replace(model, adjust=functools.partial(adjusted, scenario)), options
