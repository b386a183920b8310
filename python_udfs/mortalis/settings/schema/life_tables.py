"""Life tables."""

from typing import Any

from mortalis.settings.setting import Setting, Whole

SETTINGS = [
    Setting("infant_rule", str, "andreev_kingkade", "andreev_kingkade, coale_demeny or none"),
    Setting("old_age_smoothing", str, "kannisto", "kannisto or none"),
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
    ),
    Setting("max_breaks", Whole, 3, "most breaks in a trend of life expectancy"),
]
