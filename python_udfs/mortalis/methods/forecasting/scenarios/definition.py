"""What a scenario may say, and the check of what a user wrote."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mortalis.errors import MortalisError
from mortalis.validation import validated

_LIMITS = {
    "long_term_rate": (-0.1, 0.1, " It is a share: 0.015 is a fall of 1.5% a year."),
    "years_to_reach": (1, 200, ""),
    "shock_half_life": (0.1, 1000, " It is in years."),
    "change": (-1, 10, " It is a share: -0.3 is 30% fewer deaths."),
    "from_year": (1000, 9999, " It is a calendar year."),
    "by_year": (1000, 9999, " It is a calendar year."),
    "half_life": (0.1, 1000, " It is in years."),
    "first_age": (0, 130, ""),
    "last_age": (0, 130, ""),
}


@dataclass(frozen=True, kw_only=True)
class Change:
    """Rates `change` from the model's forecast, in even steps from `from_year` to `by_year`.

    After that the change lasts, or halves every `half_life` years.
    """

    change: float
    cause: str = "all"
    from_year: int | None = None  # the first year forecast
    by_year: int | None = None  # at once
    half_life: float | None = None
    first_age: int = 0
    last_age: int = 130


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The forecast of `model`, under a long-term rate of improvement and then each change."""

    model: str = "ensemble"
    long_term_rate: float | None = None
    years_to_reach: int = 20
    shock_half_life: float | None = None
    changes: tuple[Change, ...] = ()


def scenario_of(name: str, given: Mapping[str, Any]) -> Scenario:
    """The scenario that the user calls `name`, or one message on what is wrong with it."""
    place, values = f"scenarios.{name}", dict(given)
    if isinstance(values.get("changes"), Mapping):
        values["changes"] = [values["changes"]]
    changes = values.get("changes")
    for change in changes if isinstance(changes, list) else ():
        if isinstance(change, Mapping) and "change" not in change:
            raise MortalisError(
                f"Each of {place}.changes needs a size. Write `change: -0.3` for 30% fewer deaths."
            )
    scenario = validated(Scenario, values, {field: f"{place}.{field}" for field in values})
    _require_limits(place, scenario)
    for change in scenario.changes:
        _require_limits(f"{place}.changes", change)
        for first, last in (("from_year", "by_year"), ("first_age", "last_age")):
            ends = [end for field in (first, last) if (end := getattr(change, field)) is not None]
            if ends != sorted(ends):
                raise MortalisError(f"In {place}.changes, {first} is above {last}. Swap them.")
    if scenario.shock_half_life is not None and scenario.model != "ensemble":
        raise MortalisError(
            f"{place}.shock_half_life needs `model: ensemble`: {scenario.model} has no shocks."
        )
    if "years_to_reach" in values and scenario.long_term_rate is None:
        raise MortalisError(f"{place}.years_to_reach needs a long_term_rate to reach. Add one.")
    return scenario


def _require_limits(place: str, values: Scenario | Change) -> None:
    for name, (least, most, hint) in _LIMITS.items():
        value = getattr(values, name, None)
        if value is not None and not least <= value <= most:
            raise MortalisError(
                f"The setting '{place}.{name}' cannot be {value}. Give {least} to {most}.{hint}"
            )
