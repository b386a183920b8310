"""The forecasting models. Each module here lists its own in `MODELS`, and is found by that."""

import dataclasses
import functools
import importlib
import pkgutil
from collections.abc import Mapping

from mortalis.errors import MortalisError, suggest
from mortalis.methods.forecasting.interface import Model, Options, Settings
from mortalis.validation import validated


@functools.cache
def catalogue() -> Mapping[str, Model]:
    """Every model, by name."""
    modules = [
        importlib.import_module(f"{__name__}.{module.name}")
        for module in pkgutil.iter_modules(__path__)
    ]
    return {model.name: model for module in modules for model in module.MODELS}


def configured(name: str, settings: Settings) -> tuple[Model, Options]:
    """The model `name` and its options: the user's over its own defaults."""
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
