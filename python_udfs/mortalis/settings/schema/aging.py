"""Aging, smoothing, trends and expected deaths."""

from collections.abc import Mapping
from typing import Any

from mortalis.errors import MortalisError
from mortalis.settings.setting import Setting, Whole, ascends

SETTINGS = [
    Setting(
        "aging_forms",
        list[str],
        ["closed"],
        "forms of the law to fit: closed, cohort_survival, period_survival, shared_frailty",
    ),
    Setting("aging_start_age", Whole, 65, "first age fitted"),
    Setting(
        "aging_evaluate_at",
        str,
        "middle",
        "middle: a rate is the law's average over its age group; start: the law at its first age",
    ),
    Setting(
        "aging_on_smoothed", bool, False, "fits the smoothed surface instead of observed deaths"
    ),
    Setting("smoothing_criterion", str, "bic", "bic or aic: chooses the P-spline penalties"),
    Setting(
        "segments_first_year",
        Whole | None,
        None,
        "first year of life_expectancy_segments and aging_by_segment; by default each series' own",
    ),
    Setting("segments_last_year", Whole | None, None, "their last year"),
    Setting(
        "segments_skip_shocks",
        bool,
        True,
        "leaves years far below the trend, such as wars and pandemics, out of the segments",
    ),
    Setting(
        "reference_populations",
        list[str],
        [],
        "populations or published tables that give the expected deaths in actual_vs_expected; "
        "`all` stands for all populations together",
    ),
    Setting(
        "expected_age_bands",
        list[Whole],
        [0, 20, 40, 50, 60, 70, 80, 90],
        "first ages of the bands in actual_vs_expected",
        rule=ascends,
        wanted="ages in ascending order, such as [0, 65, 85]",
    ),
    Setting(
        "small_area_deaths",
        Whole,
        1000,
        "small_area_longevity is filled if some series has fewer deaths than this in a usual year; "
        "0 leaves it empty",
    ),
]


def check_together(chosen: Mapping[str, Any]) -> None:
    first, last = chosen["segments_first_year"], chosen["segments_last_year"]
    if first is not None and last is not None and first > last:
        raise MortalisError(
            f"The setting 'segments_first_year' ({first}) is after 'segments_last_year' ({last}). "
            "Swap them."
        )
