"""What a scenario may say, and the check of what a user wrote."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from mortalis.errors import MortalisError
from mortalis.validation import validated

OLDEST_AGE = 130
_LIMITS = {
    "long_term_rate": (-0.1, 0.1, " It is a share: 0.015 is a fall of 1.5% a year."),
    "years_to_reach": (1, 200, ""),
    "shock_half_life": (0.1, 1000, " It is in years."),
    "change": (-1, 10, " It is a share: -0.3 is 30% fewer deaths."),
    "from_year": (1000, 9999, " It is a calendar year."),
    "by_year": (1000, 9999, " It is a calendar year."),
    "half_life": (0.1, 1000, " It is in years."),
    "first_age": (0, OLDEST_AGE, ""),
    "last_age": (0, OLDEST_AGE, ""),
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
    last_age: int = OLDEST_AGE


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The forecast of `model`, under a long-term rate of improvement and then each change."""

    model: str = "ensemble"
    long_term_rate: float | None = None
    years_to_reach: int = 20
    taper_ages: tuple[int, int] | None = None  # between which the long-term rate falls to zero
    shock_half_life: float | None = None
    changes: tuple[Change, ...] = ()


def scenario_of(name: str, given: Mapping[str, Any]) -> Scenario:
    """The scenario that the user calls `name`, or one message on what is wrong with it."""
    place, values = f"scenarios.{name}", dict(given)
    if misplaced := [field.name for field in fields(Change) if field.name in values]:
        raise MortalisError(
            f"{place}.{misplaced[0]} belongs to one of the scenario's changes. Write "
            "`changes: [{change: -0.3, by_year: 2040}]`."
        )
    _require_taper(place, values.get("taper_ages"))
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
        if (change.change, change.cause, change.last_age) == (-1, "all", OLDEST_AGE):
            raise MortalisError(
                f"With a change of -1 in {place}.changes nobody would die. Name a cause, or write "
                "-0.01 for 1% fewer deaths."
            )
    if scenario.shock_half_life is not None and scenario.model != "ensemble":
        raise MortalisError(
            f"{place}.shock_half_life needs `model: ensemble`: {scenario.model} has no shocks."
        )
    for field in ("years_to_reach", "taper_ages"):
        if values.get(field) is not None and scenario.long_term_rate is None:
            raise MortalisError(f"{place}.{field} needs a long_term_rate. Add one.")
    return scenario


def _require_taper(place: str, ages: object) -> None:
    match ages:
        case None:
            return
        case [int(first), int(last)] if 0 <= first < last <= OLDEST_AGE:
            return
    raise MortalisError(
        f"The setting '{place}.taper_ages' cannot be {ages}. Give two rising ages, as [85, 110]."
    )


def _require_limits(place: str, values: Scenario | Change) -> None:
    for name, (least, most, hint) in _LIMITS.items():
        value = getattr(values, name, None)
        if value is not None and not least <= value <= most:
            raise MortalisError(
                f"The setting '{place}.{name}' cannot be {value}. Give {least} to {most}.{hint}"
            )
