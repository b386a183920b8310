"""Life tables."""

from typing import Any

from mortalis.settings.setting import Setting, Whole

_BUILT_IN_COMPARISONS = ("whole_period", "decade", "sex", "subgroup")
_PLACE = {"population", "sex", "subgroup", "year"}


def _are_comparisons(requests: list[dict[str, Any]]) -> bool:
    return all(
        request.keys() <= {"name", "from", "to"}
        and request.get("name") not in _BUILT_IN_COMPARISONS
        and all(
            isinstance(side := request.get(key), dict) and side.keys() <= _PLACE
            for key in ("from", "to")
        )
        for request in requests
    )


SETTINGS = [
    Setting(
        "infant_rule",
        str,
        "andreev_kingkade",
        "andreev_kingkade, coale_demeny or none: the rule for the time lived by infants who die",
    ),
    Setting(
        "old_age_smoothing",
        str,
        "kannisto",
        "kannisto smooths the oldest ages and spreads a low open group; none is the textbook table",
    ),
    Setting(
        "within_interval",
        str,
        "hmd",
        "hmd, constant_hazard or demography: how deaths fall within an age interval",
    ),
    Setting(
        "pooled_years",
        Whole,
        1,
        "width of the moving window of years pooled into each life table, for small populations",
        rule=lambda years: years >= 1,
        wanted="a number of years, 1 or more",
    ),
    Setting("frozen_from_age", Whole, 65, "the counterfactual freezes rates from this age"),
    Setting(
        "frozen_at_year",
        Whole,
        1950,
        "the counterfactual freezes rates at this year's, or at a series' nearest",
    ),
    Setting(
        "comparisons",
        list[dict[str, Any]],
        [],
        "further pairs to decompose, such as "
        "[{name: gap, from: {population: DNK}, to: {population: SWE}}]",
        rule=_are_comparisons,
        wanted="each comparison from and to, each with any of population, sex, subgroup and year, "
        f"and if you like a name other than {', '.join(_BUILT_IN_COMPARISONS)}",
    ),
    Setting("max_breaks", Whole, 3, "most breaks in a trend of life expectancy"),
]
